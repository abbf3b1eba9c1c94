import { teamsOf, wayOf } from '../pattern/library/library.js';
import type { Spread } from '../pattern/library/rules.js';
import type { Task } from '../schedule/choose/candidates.js';
import type { PricedSchedule } from '../schedule/choose/priced-schedule.js';
import { ScheduleChooser } from '../schedule/choose/schedule-chooser.js';
import type { ScheduleJob } from '../schedule/job.js';
import { meanOf, range } from '../support/arrays.js';
import { withDrafts } from './drafts.js';
import { algorithmIn } from './mpich/selection-tree.js';
import type { LibraryAlgorithm, Tuner } from './tuner.js';
import { TUNERS } from './tuners.js';
import { type Players, TUNED_COLLECTIVES, type TunableLibrary, type TunedCollective } from './tuning.js';

/** A rule holds for every root, so the price is the mean over some of those that are called. */
const MOST_ROOTS = 3;
/** In these a library keeps a rank's own block beside those that it passes on, so it packs nothing where a schedule would. */
const IN_ONE_BUFFER: TunedCollective[] = ['gather', 'scatter', 'allgather'];
const FREE_COPIES = { copyLatency: 0, copyBandwidth: Number.POSITIVE_INFINITY };

export type TunedJob = ScheduleJob & { name: TunedCollective };

export function isTunedJob(job: ScheduleJob): job is TunedJob {
  return TUNED_COLLECTIVES.some((name) => name === job.name);
}

interface SharedPrices {
  /** The job whose communicator is priced in this one's place. */
  model: ScheduleJob;
  choosers: Map<string, ScheduleChooser>;
}

/** What the library's own algorithms cost for one collective on one communicator. */
export class AlgorithmPricer {
  readonly tuner: Tuner;
  readonly spread: Spread;
  readonly roots: number[];
  /** Pricers with the same key build each schedule once between them. */
  readonly key: string;

  /** `nodeOf` has the node of each rank of the world. */
  constructor(
    readonly job: TunedJob,
    private readonly library: TunableLibrary,
    nodeOf: Int32Array,
    private readonly shared: SharedPrices = { model: job, choosers: new Map() },
  ) {
    this.key = `${job.name} ${shared.model.shape?.exact}`;
    this.tuner = TUNERS[library.tuner];
    this.spread = teamsOf(job.members ?? range(nodeOf.length), nodeOf).spread;
    // A description means root 0.
    const step = job.calls.length > 0 ? Math.ceil(job.roots.length / MOST_ROOTS) : job.roots.length;
    this.roots = job.roots.filter((_, index) => index % step === 0);
  }

  playersAt(blockBytes: number): Players {
    const { ranks, nodes } = this.spread;
    const areLeaders = wayOf(this.tuner.defaults, this.job.name, blockBytes, this.spread)?.leaderBlocks !== undefined;
    return { ranks: areLeaders ? nodes : ranks, areLeaders };
  }

  /** Those that a rule could have these calls take, or that would break them. */
  algorithmsAt(blockBytes: number): LibraryAlgorithm[] {
    const { ranks, areLeaders } = this.playersAt(blockBytes);
    return (this.tuner.algorithms[this.job.name] ?? []).filter(
      ({ fits, amongLeaders }) => ranks > 1 && (!areLeaders || amongLeaders) && (fits?.(ranks, blockBytes) ?? true),
    );
  }

  /**
   * The default, or nothing if it cannot be priced. The cost model knows no cost of many messages at once, so algorithms that
   * differ only in their pace all count as the default, and none is taken for a gain over another.
   */
  defaultsAt(blockBytes: number): LibraryAlgorithm[] {
    const { job, spread, library } = this;
    const algorithms = this.algorithmsAt(blockBytes);
    const { ranks, areLeaders } = this.playersAt(blockBytes);
    if (library.tree === undefined) {
      const form = wayOf(this.tuner.defaults, job.name, blockBytes, spread)?.form;
      return algorithms.filter((algorithm) => algorithm.form === form);
    }
    const hierarchy = areLeaders ? 'node_roots' : spread.nodes < ranks ? 'parent' : 'flat';
    const name = algorithmIn(library.tree, job.name, { ranks, hierarchy }, blockBytes);
    const named = algorithms.find((algorithm) => algorithm.name === name);
    return algorithms.filter((algorithm) => algorithm === named || (named?.form && algorithm.form === named.form));
  }

  /** One for each of `roots`. */
  schedulesOf({ schedule, amongLeaders = schedule, rotates }: LibraryAlgorithm, blockBytes: number): PricedSchedule[] {
    const name = this.playersAt(blockBytes).areLeaders ? amongLeaders : schedule;
    const copies = rotates === true || !IN_ONE_BUFFER.includes(this.job.name);
    return this.roots.map((root) => this.chooserFor(root, copies).price(name));
  }

  seconds(algorithm: LibraryAlgorithm, blockBytes: number): number {
    return meanOf(this.schedulesOf(algorithm, blockBytes).map(({ seconds }) => seconds(blockBytes, true)));
  }

  /** Infinite where it is not known. */
  defaultSeconds(blockBytes: number): number {
    return Math.min(...this.defaultsAt(blockBytes).map((algorithm) => this.seconds(algorithm, blockBytes)));
  }

  private chooserFor(root: number, copies: boolean): ScheduleChooser {
    const { job } = this;
    const { model, choosers } = this.shared;
    const taskFor = (): Task => {
      const task = withDrafts(model.taskFor(root), job.name, root);
      const constants = { ...task.context.constants, ...(!copies && FREE_COPIES) };
      return { ...task, context: { ...task.context, constants } };
    };
    const key = `${this.key} ${root} ${copies}`;
    const chooser = choosers.get(key) ?? new ScheduleChooser({ ...job, taskFor });
    choosers.set(key, chooser);
    return chooser;
  }
}
