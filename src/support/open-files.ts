// Node raises its limit on open files as it starts, and srun would pass the raised limit on to every task.
import { readFileSync } from 'node:fs';

const NOTED = 'SPLACE_OPEN_FILES';

let given: string | undefined;

/** Takes what libexec/start has noted out of the environment, where the job must not find it. */
export function takeOpenFilesLimit(): void {
  given = process.env[NOTED];
  delete process.env[NOTED];
}

/** The soft limit that this process was started with, if that is not the one it has now. */
export function givenOpenFilesLimit(): string | undefined {
  const own = limitsOf('self');
  // Started as `node run.js`, we can only take our parent's, and only if nobody has set another in between.
  const parent = given === undefined ? limitsOf(`${process.ppid}`) : undefined;
  const soft = given ?? (parent?.hard === own?.hard ? parent?.soft : undefined);
  return soft === own?.soft ? undefined : soft;
}

function limitsOf(pid: string): { soft: string; hard: string } | undefined {
  try {
    const [, soft, hard] = /^Max open files +(\w+) +(\w+)/m.exec(readFileSync(`/proc/${pid}/limits`, 'latin1')) ?? [];
    return { soft, hard };
  } catch {
    // A site may hide other processes.
    return undefined;
  }
}
