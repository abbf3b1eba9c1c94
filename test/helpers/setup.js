import { mkdtempSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { inject } from 'vitest';
import { MPICH_KIN, MPIS } from './mpis.js';

fc.configureGlobal({ seed: 20_170_501, numRuns: 100 });

// The tests must see neither the settings of whoever runs them nor a real cluster's job.
for (const name of Object.keys(process.env)) {
  if (/^(SLURM|SRUN|SALLOC|SBATCH|PBS|SPLACE)_/.test(name) && !/^SPLACE_(CORPUS|TEST_)/.test(name))
    delete process.env[name];
}
process.env.XDG_CACHE_HOME = join(inject('scratch'), 'cache');
// Suites share what is built, but each lists and forgets profiles of its own.
process.env.XDG_STATE_HOME = mkdtempSync(join(inject('scratch'), 'state-'));
process.env.XDG_CONFIG_HOME = join(inject('scratch'), 'config');
process.env.SPLACE_SITE_CONFIG = '/dev/null';
process.env.SLURM_CONF = '/dev/null';

if (MPICH_KIN === MPIS.mvapich) process.env.PATH += `:${dirname(MPICH_KIN.cc)}`;
// conda-forge's MVAPICH names compilers that are not installed with it.
Object.assign(process.env, { MPICH_CC: 'gcc', MPICH_CXX: 'g++', MPICH_FC: 'gfortran' });
