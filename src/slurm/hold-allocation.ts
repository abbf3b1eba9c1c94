import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { execa } from 'execa';
import { describeHosts } from '../input/hostlist.js';
import { complaintIn } from '../support/complaint.js';
import { readEnvironment } from '../support/exact-text.js';
import { ExitStatus } from '../support/exit-status.js';
import type { Fact } from '../support/fact.js';
import type { Notices } from '../support/notices.js';
import { packagePath } from '../support/package-path.js';
import { spawnExactly } from '../support/spawn-exactly.js';
import { ask, controller } from './queries.js';
import { jobVariables, sallocVariables } from './salloc-line.js';

/** Lines that srun would not have printed. */
const CHATTER =
  /^salloc: (Granted job|Relinquishing|Pending job|Waiting for resource|Nodes .* are ready|Job aborted due to signal)/;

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

export interface HeldAllocation {
  /** Ours, with the variables that name the job. */
  env: NodeJS.ProcessEnv;
  /** All that salloc says of the job. */
  exported: NodeJS.ProcessEnv;
  release(): Promise<void>;
}

/**
 * Makes an allocation, or gives salloc's reason if it is refused outright. salloc holds it for as long as a pipe from
 * this process is open, so it is also released if this process is killed.
 */
export async function holdAllocation(request: AllocationRequest): Promise<Fact<HeldAllocation>> {
  const { words, env, pin, quiet, interrupted } = request;
  interrupted.throwIfAborted();
  const argv = ['/bin/sh', packagePath('libexec/hold-allocation'), ...words, ...(pin ? [pin.option] : [])];
  // In a session of its own, salloc neither takes the terminal nor gets the signals that are meant for the job.
  const holder = spawnExactly(argv, { ...env, ...sallocVariables(env) }, { detached: true, stdio: 'pipe' });
  const { stdin, stdout, stderr } = holder;
  if (!stdin || !stdout || !stderr) throw new Error('salloc has no pipes');
  const closed = once(holder, 'close');
  const release = async (): Promise<void> => {
    stdin.destroy();
    await closed;
  };
  let exported: NodeJS.ProcessEnv | undefined;
  let timer: NodeJS.Timeout | undefined;
  let queuedJob: string | undefined;
  let isWithdrawn = false;
  // Until the job exists its messages are held back, since whoever asks next after a refusal would repeat them.
  const early: string[] = [];
  const pass = (lines: string[]): void =>
    void process.stderr.write(lines.map((line) => `${asSrunSays(line)}\n`).join(''));
  createInterface(stderr).on('line', (line) => {
    const jobId = /^salloc: Pending job allocation (\d+)/.exec(line)?.[1];
    if (jobId && pin) {
      // If the job cannot be relaxed in place it is withdrawn, and asked for again below.
      timer = setTimeout(async () => {
        isWithdrawn = !(await relax(jobId, pin)) && exported === undefined;
        if (isWithdrawn) stdin.destroy();
      }, 1000 * pin.seconds);
    }
    queuedJob ??= jobId;
    if (queuedJob) controller.isSilent = false;
    const isOurDoing =
      /Job allocation .* revoked/.test(line) && (isWithdrawn || interrupted.aborted || exported !== undefined);
    if (!CHATTER.test(line) && !isOurDoing && (!quiet || line.includes('error'))) early.push(line);
    if (queuedJob || exported) pass(early.splice(0));
  });
  interrupted.addEventListener('abort', release);
  exported = await readVariables(stdout);
  clearTimeout(timer);
  if (exported) {
    controller.isSilent = false;
    pass(early.splice(0));
    return { value: { env: { ...env, ...jobVariables(exported, env) }, exported, release } };
  }
  await release();
  if (queuedJob && interrupted.aborted && !quiet) pass([`srun: Job allocation ${queuedJob} has been revoked`]);
  // Whether a signal withdrew the job or somebody cancelled it in the queue, srun ends with 1.
  if (queuedJob && (!isWithdrawn || interrupted.aborted)) throw new ExitStatus(1);
  interrupted.throwIfAborted();
  // Whatever Slurm refused may have been our choice of nodes, and that must not cost the job.
  if (pin) return holdAllocation({ ...request, pin: undefined });
  return { reason: complaintIn(early.join('\n'))?.replace(/^\S*salloc: (error: )?/, '') ?? 'it gave no reason' };
}

/** Scripts look for srun's own words, as in "srun: job 7 queued and waiting for resources". */
function asSrunSays(line: string): string {
  return line
    .replace(/^salloc:/, 'srun:')
    .replace(/(?<=has been revoked)\.$/, '')
    .replace('Job submit/allocate failed', 'Unable to allocate resources');
}

/** Lets a pending job take any nodes, while it keeps its place in the queue. */
async function relax(jobId: string, { hosts, relaxed, seconds, notices }: Pin): Promise<boolean> {
  notices.inform(`${describeHosts(hosts)} were not granted within ${seconds} s; any nodes will do`);
  const { failed } = await execa('scontrol', ['update', `JobId=${jobId}`, relaxed], { reject: false, timeout: 20_000 });
  return (
    !failed || /^(RUNNING|CONFIGURING)/.test(await ask('squeue', ['--noheader', `--jobs=${jobId}`, '--format=%T']))
  );
}

/** The holder prints its environment, each entry ended by a zero byte, and then one more. */
function readVariables(output: Readable): Promise<NodeJS.ProcessEnv | undefined> {
  return new Promise((resolve) => {
    let bytes = Buffer.alloc(0);
    output.on('close', () => resolve(undefined));
    output.on('data', (chunk: Buffer) => {
      bytes = Buffer.concat([bytes, chunk]);
      if (bytes.at(-1) === 0 && bytes.at(-2) === 0) resolve(readEnvironment(bytes));
    });
  });
}
