// Our side of plugins/discover/prober.c. The prober uses MPI and not sockets of its own, so that it measures the very
// network that jobs use, at the rate that they get: one TCP stream fills no fast link, and may take a management network.
import { sortHosts } from '../../input/hostlist.js';
import { SplaceError } from '../../support/errors.js';
import type { Notices } from '../../support/notices.js';
import type { Flow } from '../infer/flows.js';
import type { Job } from '../job.js';
import { Step } from '../step.js';

/** MPI's start-up fails now and then, and the prober has no state to lose. */
const MOST_STARTS = 4;
const SECONDS_TO_START = 45;
/** Thousands of ranks take longer. */
const SECONDS_FOR_A_NODE = 0.03;
const SECONDS_TO_ANSWER = 20;

export interface RoundOrder {
  flows: readonly Flow[];
  seconds: number;
  messageBytes: number;
  /** No flow sends more. */
  mostMessages: number;
}

/** What became of one flow. */
export interface Arrival {
  rate: number;
  bytes: number;
}

/** Nodes are numbered by their place in the job's hosts. */
export class Prober {
  private step?: Step;
  private rankOf: number[] = [];
  private starts = 0;
  private isClosed = false;

  constructor(
    private readonly job: Job,
    private readonly program: string,
    private readonly mpiWords: string[],
    private readonly notices: Notices,
  ) {}

  async start(): Promise<Step> {
    const { job } = this;
    for (;;) {
      this.starts++;
      const step = new Step(job, ['--input=0', '--kill-on-bad-exit=1', ...this.mpiWords], [this.program]);
      this.step = step;
      const names = await step.read('splace-ready', SECONDS_TO_START + SECONDS_FOR_A_NODE * job.hosts.length);
      if (names) {
        this.rankOf = ranksOf(job.hosts, names);
        return step;
      }
      await this.giveUpOn(step, 'did not start');
    }
  }

  async run({ flows, seconds, messageBytes, mostMessages }: RoundOrder): Promise<Arrival[]> {
    for (let step = this.step ?? (await this.start()); ; step = await this.start()) {
      const { rankOf } = this;
      const targets = rankOf.map(() => -1);
      for (const { source, target } of flows) targets[rankOf[source]] = rankOf[target];
      step.write([Math.ceil(1e6 * seconds), messageBytes, mostMessages, ...targets].join(' '));
      const numbers = (await step.read('splace-round', SECONDS_TO_ANSWER + seconds))?.map(Number);
      if (numbers?.length === 2 * rankOf.length && numbers.every((number) => number >= 0))
        return flows.map(({ target }) => ({
          rate: numbers[2 * rankOf[target]],
          bytes: numbers[2 * rankOf[target] + 1],
        }));
      await this.giveUpOn(step, 'stopped answering');
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.step?.end();
  }

  /** Returns if it is worth another start. */
  private async giveUpOn(step: Step, what: string): Promise<void> {
    const failure = `the prober ${what}${step.complaint ? ` (${step.complaint})` : ''}`;
    await step.end(0);
    if (this.isClosed || this.starts === MOST_STARTS)
      throw new SplaceError(failure, {
        hint: 'The nodes must run MPI programs from the cache folder. See --mpicc, --mpi and SPLACE_CACHE_DIR.',
      });
    this.notices.inform(`${failure}; it is started again`);
  }
}

function ranksOf(hosts: string[], names: string[]): number[] {
  if (sortHosts(names).join() !== sortHosts(hosts).join())
    throw new SplaceError(`the prober's MPI sees ${names.length} of the ${hosts.length} nodes`, {
      hint: "Name the plugin that this MPI needs with srun's --mpi.",
    });
  const rankOf = new Map(names.map((name, rank) => [name, rank]));
  return hosts.map((host) => rankOf.get(host) ?? -1);
}
