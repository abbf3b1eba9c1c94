import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { ExitStatus } from '../support/exit-status.js';
import { packagePath } from '../support/package-path.js';
import { ALLOCATION_VARIABLES } from './option-table.js';

/** Lines that srun would not have printed. */
const CHATTER =
  /^salloc: (Granted job|Relinquishing|Pending job|Waiting for resource|Nodes .* are ready|Job allocation .* revoked|Job aborted due to signal)/;

/**
 * Runs `use` with the variables of a new allocation, and releases it afterwards. salloc holds it for as long as a pipe
 * from this process is open, so it is also released if this process is killed.
 */
export async function withAllocation<T>(
  sallocWords: readonly string[],
  env: NodeJS.ProcessEnv,
  interrupted: AbortSignal,
  use: (env: NodeJS.ProcessEnv) => Promise<T>,
): Promise<T> {
  interrupted.throwIfAborted();
  // In a session of its own, salloc neither takes the terminal nor gets the signals that are meant for the job.
  const holder = spawn('sh', [packagePath('libexec/hold-allocation'), ...sallocWords], {
    env: forSalloc(env),
    detached: true,
  });
  const closed = once(holder, 'close');
  const release = (): void => void holder.stdin.destroy();
  createInterface(holder.stderr).on('line', (line) => CHATTER.test(line) || process.stderr.write(`${line}\n`));
  interrupted.addEventListener('abort', release);
  try {
    const granted = await readVariables(holder.stdout);
    interrupted.throwIfAborted();
    // salloc has said why it failed.
    if (granted === undefined) throw new ExitStatus((await closed)[0] || 1);
    return await use({ ...env, ...granted });
  } finally {
    release();
    await closed;
  }
}

function forSalloc(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const set = ALLOCATION_VARIABLES.filter((name) => env[`SLURM_${name}`] !== undefined);
  return { ...env, ...Object.fromEntries(set.map((name) => [`SALLOC_${name}`, env[`SLURM_${name}`]])) };
}

/** The holder prints its environment, each entry ended by a zero byte, and then one more. */
function readVariables(output: Readable): Promise<NodeJS.ProcessEnv | undefined> {
  return new Promise((resolve) => {
    let text = '';
    output.setEncoding('utf8').on('close', () => resolve(undefined));
    output.on('data', (chunk: string) => {
      text += chunk;
      if (!text.endsWith('\0\0')) return;
      const entries = text.split('\0').map((entry) => /^(\w*SLURM\w*)=(.*)$/s.exec(entry)?.slice(1));
      resolve(Object.fromEntries(entries.filter((entry) => entry !== undefined)));
    });
  });
}
