import type { Fabric } from '../fabric/fabric.js';
import { buildRankHelper } from '../launch/helper/build.js';
import type { Cache } from '../support/cache.js';
import { SplaceError } from '../support/errors.js';
import type { Notices } from '../support/notices.js';
import { examineFabric } from './fabric.js';
import { type Finding, gap, install, ok, SHARE_THE_CACHE } from './finding.js';
import { examineLaunch } from './launch.js';
import { examineMpi } from './mpi.js';
import { examineNodes } from './nodes.js';
import { examineSlurm } from './slurm.js';

export interface Examination {
  cache: Cache;
  env: NodeJS.ProcessEnv;
  tools: { cc?: string; mpicc?: string };
  loadFabric(notices: Notices): Promise<Fabric | undefined>;
  /** For the test job. Unset, none is started. */
  srunOptions?: string[];
}

/** Checks by doing what a job would: it reads the fabric, compiles the C parts, and runs a placed step. */
export async function* examineSite({
  cache,
  env,
  tools,
  loadFabric,
  srunOptions,
}: Examination): AsyncGenerator<Finding> {
  const { findings, site } = await examineSlurm(env);
  yield* findings;
  yield* await examineFabric(loadFabric, site);
  const marker = writeMarker(cache);
  if (typeof marker !== 'string') {
    yield marker;
    if (srunOptions) yield* await examineNodes({ srunOptions, env, site });
    return;
  }
  const built = await buildRankHelper(cache, tools.cc);
  const helper = built.value;
  yield built.value !== undefined
    ? ok('compiler', `${tools.cc ?? 'cc'} builds the rank helper`)
    : gap(
        'compiler',
        built.reason,
        'MPI jobs run as plain srun, and no rank is bound',
        `module load gcc, export SPLACE_CC=CC, or ${install('gcc libc6-dev', 'gcc', env)}`,
      );
  const mpicc = tools.mpicc ?? 'mpicc';
  yield* await examineMpi(mpicc, { cache, env }, site);
  const cached = { path: helper ?? marker, isProgram: helper !== undefined };
  if (srunOptions === undefined) return;
  const nodes = await examineNodes({ cached, srunOptions, env, site });
  yield* nodes;
  // Where not even a plain job ran, a placed one would only wait and fail again.
  if (site && !nodes.some(({ topic }) => topic === 'nodes'))
    yield* await examineLaunch({ cache, env, srunOptions, mpicc }, site);
}

function writeMarker(cache: Cache): string | Finding {
  try {
    return cache.store('helpers', 'marker', '');
  } catch (error) {
    if (!(error instanceof SplaceError)) throw error;
    return gap(
      'cache',
      error.message,
      'nothing can be compiled or learnt, so MPI jobs run as plain srun',
      SHARE_THE_CACHE,
    );
  }
}
