import { callsOf, type ScheduleJob } from '../job.js';
import { type Decision, ScheduleChooser } from './schedule-chooser.js';

/** Shares work between communicators, such as the rows of a grid. */
export class Choosers {
  private readonly byShape = new Map<string, ScheduleChooser>();
  private readonly byKind = new Map<string, ScheduleJob>();
  private readonly decisions = new Map<ScheduleJob, Decision>();

  /** A schedule is built once for all communicators of one shape. */
  of(job: ScheduleJob, root = job.roots[0]): ScheduleChooser {
    const key = `${job.name} ${root} ${job.shape?.exact}`;
    const twin = job.shape && this.byShape.get(key);
    const chooser = new ScheduleChooser(job, root, twin);
    if (!twin) this.byShape.set(key, chooser);
    return chooser;
  }

  /** For a large plan, in which the first job of a kind decides for all of them. */
  decideForKind(job: ScheduleJob): Decision {
    const first = this.firstLike(job);
    const decision = this.decisions.get(first) ?? this.of(first).decideForCalls();
    this.decisions.set(first, decision);
    return decision;
  }

  /** The first job that was as large, as widely spread and called alike. */
  firstLike(job: ScheduleJob): ScheduleJob {
    if (job.shape === undefined) return job;
    const sizes = callsOf(job).map(({ bytes, calls, ...kind }) => [Math.ceil(Math.log2(bytes / calls)), kind]);
    const key = `${job.name} ${job.shape.rough} ${[...new Set(sizes.map((size) => JSON.stringify(size)))].sort()}`;
    if (!this.byKind.has(key)) this.byKind.set(key, job);
    return this.byKind.get(key) ?? job;
  }
}
