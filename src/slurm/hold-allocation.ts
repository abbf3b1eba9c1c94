import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { execa } from 'execa';
import { describeHosts } from '../input/hostlist.js';
import { ExitStatus } from '../support/exit-status.js';
import type { Notices } from '../support/notices.js';
import { packagePath } from '../support/package-path.js';
import { ALLOCATION_VARIABLES } from './option-table.js';
import { ask, controller } from './queries.js';

/** Lines that srun would not have printed. */
const CHATTER =
  /^salloc: (Granted job|Relinquishing|Pending job|Waiting for resource|Nodes .* are ready|Job allocation .* revoked|Job aborted due to signal)/;

/** A request for particular nodes, which is given up if they are not granted in time. */
export interface Pin {
  hosts: string[];
  /** For salloc, and for `scontrol update` to undo it. */
  option: string;
  relaxed: string;
  seconds: number;
  notices: Notices;
}

export interface AllocationRequest {
  words: readonly string[];
  env: NodeJS.ProcessEnv;
  pin?: Pin;
  quiet: boolean;
  interrupted: AbortSignal;
}

/**
 * Runs `use` with the variables of a new allocation, and releases it afterwards. salloc holds it for as long as a pipe
 * from this process is open, so it is also released if this process is killed.
 */
export async function withAllocation<T>(
  request: AllocationRequest,
  use: (env: NodeJS.ProcessEnv) => Promise<T>,
): Promise<T> {
  const { words, env, pin, quiet, interrupted } = request;
  interrupted.throwIfAborted();
  const args = [packagePath('libexec/hold-allocation'), ...words, ...(pin ? [pin.option] : [])];
  // In a session of its own, salloc neither takes the terminal nor gets the signals that are meant for the job.
  const holder = spawn('sh', args, { env: forSalloc(env), detached: true });
  const closed = once(holder, 'close');
  const release = (): void => void holder.stdin.destroy();
  let [granted, timer]: [NodeJS.ProcessEnv?, NodeJS.Timeout?] = [];
  let [isQueued, isWithdrawn] = [false, false];
  const complaints: string[] = [];
  createInterface(holder.stderr).on('line', (line) => {
    const jobId = /^salloc: Pending job allocation (\d+)/.exec(line)?.[1];
    if (jobId && pin) {
      // If the job cannot be relaxed in place it is withdrawn, and asked for again below.
      timer = setTimeout(async () => {
        isWithdrawn = !(await relax(jobId, pin)) && granted === undefined;
        if (isWithdrawn) release();
      }, 1000 * pin.seconds);
    }
    isQueued ||= jobId !== undefined;
    if (isQueued) controller.isSilent = false;
    if (interrupted.aborted && /Job allocation .* revoked/.test(line)) process.stderr.write(`${line}\n`);
    if (CHATTER.test(line) || (quiet && !line.includes('error'))) return;
    if (pin && !isQueued && !granted && line.includes('error')) complaints.push(line);
    else process.stderr.write(`${line}\n`);
  });
  interrupted.addEventListener('abort', release);
  try {
    granted = await readVariables(holder.stdout);
    clearTimeout(timer);
    // Whichever signal withdraws a job from the queue, srun ends with 1.
    if (interrupted.aborted && isQueued && !granted) throw new ExitStatus(1);
    interrupted.throwIfAborted();
    if (granted) {
      controller.isSilent = false;
      for (const line of complaints) process.stderr.write(`${line}\n`);
      return await use({ ...env, ...granted });
    }
    const [code] = await closed;
    // A job that somebody cancelled in the queue stays cancelled, and salloc has said why.
    if (pin === undefined || (isQueued && !isWithdrawn)) throw new ExitStatus(code || 1);
  } finally {
    release();
    await closed;
  }
  // Whatever Slurm refused may have been our choice of nodes, and that must not cost the job.
  return withAllocation({ ...request, pin: undefined }, use);
}

/** Lets a pending job take any nodes, while it keeps its place in the queue. */
async function relax(jobId: string, { hosts, relaxed, seconds, notices }: Pin): Promise<boolean> {
  notices.inform(`${describeHosts(hosts)} were not granted within ${seconds} s; any nodes will do`);
  const { failed } = await execa('scontrol', ['update', `JobId=${jobId}`, relaxed], { reject: false, timeout: 20_000 });
  return (
    !failed || /^(RUNNING|CONFIGURING)/.test(await ask('squeue', ['--noheader', `--jobs=${jobId}`, '--format=%T']))
  );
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
