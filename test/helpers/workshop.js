import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll } from 'vitest';
import { useCluster, watch } from './cluster.js';
import { BIN, folderOf, read, SMALL } from './index.js';
import { OPEN_MPI_ENV } from './mpi.js';

const RING = Array.from({ length: 64 }, (_, rank) => `${rank + 1} ${((rank + 1) % 64) + 1} 4096\n`).join('');

/**
 * A folder on the one-machine cluster with the files that help and the manual speak of. Returns the function that runs
 * a line of shell there as a user would.
 */
export function useWorkshop() {
  useCluster();
  let options;
  const run = async (line) => {
    const shell = execa('in-cluster', ['bash', '-eo', 'pipefail', '-c', line], options);
    if (/^splace fabric serve [^&]*$/.test(line)) {
      await watch(shell.stdout)(/127\.0\.0\.1/);
      shell.kill();
    }
    return shell;
  };
  beforeAll(async () => {
    const cwd = folderOf({
      'bin/mpicc': '#!/bin/sh\nexec mpicc.mpich "$@"\n',
      'topology.conf': read('slurm/one-machine/topology.conf'),
      'traffic.mtx': `%%MatrixMarket matrix coordinate integer general\n64 64 64\n${RING}`,
      'job.sbatch': '#!/bin/sh\n#SBATCH -N 8 --ntasks-per-node 8\nsrun ./halo\n',
      hosts: 'n[01-08]*8\n',
      'app.c': read('examples/halo.c'),
      'site.yaml': `topology: ${SMALL.topology}\nroutes: ${SMALL.routes}\n`,
    });
    for (const name of ['examples', 'slurm']) cpSync(name, join(cwd, name), { recursive: true });
    symlinkSync(BIN, join(cwd, 'bin/splace'));
    const env = {
      ...OPEN_MPI_ENV,
      OMPI_MCA_rmaps_base_oversubscribe: '1',
      PATH: `${cwd}/bin:${process.env.PATH}`,
      SLURM_MPI_TYPE: 'pmi2',
      SPLACE_SITE_CONFIG: join(cwd, 'site.yaml'),
      XDG_CONFIG_HOME: folderOf(),
    };
    options = { cwd, env, stdin: 'ignore', timeout: 100_000, reject: false };
    await execa('sh', ['-c', 'mpicc -o halo app.c && cp halo app && mpicc.openmpi -o openmpi-app app.c'], { cwd, env });
  });
  return run;
}
