// The README's first example, with each MPI and in each way that a job is started.
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, describe, expect, test } from 'vitest';
import { leadersOf, SBATCH_WAIT, useCluster } from '../helpers/cluster.js';
import { compile, describeWith, folderOf, read } from '../helpers/index.js';
import { OPEN_MPI_ENV } from '../helpers/mpi.js';
import { isInstalled, MPICH_KIN, MPIS } from '../helpers/mpis.js';

const SIZE = '-N 8 --ntasks-per-node 8';
const PATTERN = '--pattern stencil:4x4x4';
const WAYS = {
  'at the login prompt': `$SPLACE run ${SIZE} ${PATTERN} ./halo --ranks >out`,
  'under salloc': `salloc -Q ${SIZE} $SPLACE run ${SIZE} ${PATTERN} ./halo --ranks >out`,
  'from a generated script': `$SPLACE batch ${SIZE} ${PATTERN} ./halo --ranks | ${SBATCH_WAIT} -o out`,
  'from a converted script': `$SPLACE batch ${PATTERN} job.sbatch | ${SBATCH_WAIT} -o out`,
};

/** Open MPI 4 crashes in one start of five under PMIx when all nodes are one machine, placed or not. */
const hasOpenMpi5 =
  isInstalled('openmpi') && /Open MPI [5-9]/.test((await execa('mpicc.openmpi', ['--showme:version'])).stdout);
const LIBRARIES = [MPICH_KIN, ...(hasOpenMpi5 ? [MPIS.openmpi] : [])];

describeWith('slurm', MPICH_KIN.name)('the halo of 4x4x4', () => {
  useCluster();

  describe.each(LIBRARIES)('with $name', ({ cc }) => {
    let halo;
    beforeAll(() => {
      halo = compile(cc, 'halo', 'examples/halo.c');
    });

    test.each(Object.entries(WAYS))('crosses nodes 96 times, and sees who shares one, %s', async (_, line) => {
      const cwd = folderOf({ 'job.sbatch': `#!/bin/sh\n#SBATCH ${SIZE}\nsrun ./halo --ranks\n` });
      await execa('sh', ['-c', `ln -s ${halo} halo && ${line}`], { cwd, env: OPEN_MPI_ENV, timeout: 110_000 });
      const output = read(join(cwd, 'out'));
      const rows = [...output.matchAll(/^rank \d+ host (\S+) leader (\d+)$/gm)];
      expect(output).toMatch(/correct, 96 of 288 /);
      expect(rows).toHaveLength(64);
      expect(rows.map(([, , leader]) => Number(leader))).toEqual(leadersOf(rows.map(([, host]) => host)));
    });
  });
});
