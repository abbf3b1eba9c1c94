import { cheapest } from '../schedule/choose/choose.js';
import { type Figures, figuresOf } from '../schedule/choose/compare.js';
import type { ScheduleJob } from '../schedule/job.js';
import { LIBRARY } from '../schedule/names.js';
import { AlgorithmPricer, isTunedJob } from './pricer.js';
import type { TunableLibrary, TunerName } from './tuning.js';

/** The library's own algorithms for one collective on one communicator. */
export interface TuningComparison {
  tuner: TunerName;
  /** The one that is predicted to be clearly faster than the default. */
  best?: string;
  candidates: (Figures & { isDefault: boolean; breaks?: string })[];
}

/** Nothing where a launcher has no say in the algorithm. */
export function compareAlgorithms(
  job: ScheduleJob,
  library: TunableLibrary,
  nodeOf: Int32Array,
  blockBytes: number,
): TuningComparison | undefined {
  if (!isTunedJob(job)) return undefined;
  const pricer = new AlgorithmPricer({ ...job, roots: job.roots.slice(0, 1) }, library, nodeOf);
  const defaults = pricer.defaultsAt(blockBytes);
  const candidates = pricer.algorithmsAt(blockBytes).map((algorithm) => ({
    ...figuresOf(algorithm.name, pricer.schedulesOf(algorithm, blockBytes)[0], blockBytes, true),
    isDefault: defaults.includes(algorithm),
    breaks: algorithm.breaks,
  }));
  if (candidates.length === 0) return undefined;
  const offers = candidates.flatMap(({ algorithm, seconds, breaks }) =>
    breaks ? [] : { algorithm, seconds: () => seconds },
  );
  const best = cheapest(
    offers,
    () => pricer.defaultSeconds(blockBytes),
    (seconds) => seconds(blockBytes),
  );
  return { tuner: library.tuner, best: best === LIBRARY || defaults.length === 0 ? undefined : best, candidates };
}
