import { createInterface } from 'node:readline';
import { execa } from 'execa';
import { compressHostlist } from '../input/hostlist.js';
import { complaintIn } from '../support/complaint.js';
import { JOB_NAME, type Job } from './job.js';

const SECONDS_TO_END = 10;
/** Of the job's own variables, a step of ours needs only those that lead to the cluster and to its MPI. */
const KEPT_VARIABLES = /^(?!_?(SLURM|SRUN)_)|^SLURM_(CONF|WORKING_CLUSTER|STEPMGR|MPI_TYPE|NETWORK|PMIX_)/;

/** A step with one task on each of the job's nodes, beside whatever else runs there. We hold its input and output. */
export class Step {
  private readonly srun;
  private readonly lines: AsyncIterator<string>;
  private errors = '';

  constructor(
    private readonly job: Job,
    options: string[],
    command: string[],
  ) {
    job.interrupted.throwIfAborted();
    const { id, hosts, words, env } = job;
    const size = [`--nodes=${hosts.length}`, `--ntasks=${hosts.length}`, '--ntasks-per-node=1'];
    const where = [`--jobid=${id}`, `--nodelist=${compressHostlist(hosts)}`, ...size, '--overlap', '--whole'];
    // In a session of its own, since srun would answer Ctrl-C with a list of its tasks.
    this.srun = execa('srun', [...where, `--job-name=${JOB_NAME}`, ...options, ...words, ...command], {
      env: Object.fromEntries(Object.entries(env).filter(([name]) => KEPT_VARIABLES.test(name))),
      extendEnv: false,
      detached: true,
      buffer: false,
      reject: false,
      cancelSignal: job.interrupted,
      forceKillAfterDelay: 1000 * SECONDS_TO_END,
    });
    this.lines = createInterface(this.srun.stdout)[Symbol.asyncIterator]();
    this.srun.stderr.on('data', (chunk) => {
      if (this.errors.length < 2 ** 16) this.errors += chunk;
    });
  }

  /** What Slurm or a task gave as the reason for a failure. */
  get complaint(): string | undefined {
    return complaintIn(this.errors)?.replace(/^srun: (error: )?/, '');
  }

  write(line: string): void {
    this.srun.stdin.write(`${line}\n`);
  }

  /** The words after `mark` on the next line that has it. Gives nothing if the step ends, or the time does. */
  async read(mark: string, seconds: number): Promise<string[] | undefined> {
    const find = async (): Promise<string[] | undefined> => {
      for (let next = await this.lines.next(); !next.done; next = await this.lines.next()) {
        // A prolog or a library may have begun the line.
        const start = next.value.indexOf(`${mark} `);
        if (start >= 0) return next.value.slice(start).split(' ').slice(1);
      }
      await this.srun;
      return undefined;
    };
    const words = await within(seconds, find());
    this.job.interrupted.throwIfAborted();
    return words;
  }

  /** Closes the tasks' input, and cancels the step unless they then end within these seconds. */
  async end(seconds = SECONDS_TO_END): Promise<void> {
    this.srun.stdin.end();
    if (await within(seconds, this.srun)) return;
    this.srun.kill();
    await this.srun;
  }
}

export async function within<T>(seconds: number, work: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), 1000 * Math.max(0, seconds));
  });
  return Promise.race([work, timeout]).finally(() => clearTimeout(timer));
}
