import { choosePmi } from '../../launch/srun/pmi.js';
import { inspectProgram } from '../../mpi/library.js';
import type { Cache } from '../../support/cache.js';
import { SplaceError } from '../../support/errors.js';
import type { Notices } from '../../support/notices.js';
import { inferFabric } from '../infer/infer.js';
import { inJob, type JobRequest } from '../job.js';
import { buildProber } from './build-prober.js';
import { type Measurement, measurementOf } from './measurement.js';
import { type Bounds, Pacer } from './pacer.js';
import { Prober } from './prober.js';
import { FLAG_OF_BOUND } from './wording.js';

export interface MeasureOptions {
  bounds: Bounds;
  mpicc: string;
  cache: Cache;
  notices: Notices;
}

/** Finds the leaves of the job's nodes, and the rates of the links, from timed traffic between those nodes. */
export async function measureFabric(
  request: JobRequest,
  { bounds, mpicc, cache, notices }: MeasureOptions,
): Promise<Measurement> {
  const { options, env } = request;
  const program = await buildProber(mpicc, cache, env);
  const line = { own: [], options, command: [program] };
  const pmi = await choosePmi({ line, env }, await inspectProgram(program, env), notices);
  return inJob(request, async (job) => {
    const { hosts } = job;
    const prober = new Prober(job, program, pmi.words, notices);
    try {
      await prober.start();
      notices.inform(`timing flows between ${hosts.length} nodes, for at most ${bounds.seconds} s`);
      const pacer = new Pacer(hosts.length, (order) => prober.run(order), bounds);
      await pacer.calibrate();
      const fabric = await inferFabric(hosts.length, pacer.time);
      if (fabric && fabric.linkRate > 0) return measurementOf(fabric, hosts, pacer.spent);
      const { stoppedBy } = pacer.spent;
      throw new SplaceError(
        stoppedBy ? `${FLAG_OF_BOUND[stoppedBy]} leaves no room to time a flow` : 'no flow arrived',
      );
    } finally {
      await prober.close();
    }
  });
}
