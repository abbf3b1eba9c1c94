import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll } from 'vitest';
import { useCluster, watch } from './cluster.js';
import { BIN, folderOf, read } from './index.js';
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
      'bin/.keep': '',
      'topology.conf': read('slurm/one-machine/topology.conf'),
      'traffic.mtx': `%%MatrixMarket matrix coordinate integer general\n64 64 64\n${RING}`,
      'job.sbatch': '#!/bin/sh\n#SBATCH -N 8 --ntasks-per-node 8\nsrun ./halo\n',
      hosts: 'n[01-08]*8\n',
    });
    for (const name of ['examples', 'slurm']) cpSync(name, join(cwd, name), { recursive: true });
    symlinkSync(BIN, join(cwd, 'bin/splace'));
    const env = { ...OPEN_MPI_ENV, PATH: `${cwd}/bin:${process.env.PATH}`, XDG_CONFIG_HOME: folderOf() };
    options = { cwd, env: { ...env, SPLACE_MPICC: 'mpicc.mpich' }, stdin: 'ignore', timeout: 100_000, reject: false };
    await execa('mpicc.mpich', ['-O2', '-o', 'halo', 'examples/halo.c'], { cwd });
  });
  return run;
}
