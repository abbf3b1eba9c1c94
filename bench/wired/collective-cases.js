// Cases that spend their time in one collective. `forced` are algorithms to time beside what splace chooses.
import { resolve } from 'node:path';

const built = (name, flags = '') => ({
  prepare: ['sh', '-c', `mpicc.openmpi -O2 "$0" ${flags} -o ${name}`, resolve(`bench/programs/${name}.c`)],
  clock: /^(?<seconds>[\d.]+) seconds/m,
  cabling: 'ordered',
  forced: [],
});

const collective = (...words) => ({ ...built('collective'), command: () => ['./collective', ...words.map(String)] });

export const COLLECTIVE_CASES = {
  short: {
    title: 'Allreduce, 8 B',
    ranksPerNode: 2,
    ...collective('allreduce', 8, 300),
    forced: ['rack,k=16'],
  },
  crowded: {
    title: 'Allreduce, 8 B',
    ranksPerNode: 4,
    ...collective('allreduce', 8, 200),
  },
  long: {
    title: 'Allreduce, 1 MiB',
    ranksPerNode: 2,
    ...collective('allreduce', 2 ** 20, 1),
  },
  crossed: {
    title: 'Allreduce, 1 MiB',
    ranksPerNode: 2,
    ...collective('allreduce', 2 ** 20, 1),
    cabling: 'interleaved',
  },
  krylov: {
    title: 'PETSc, conjugate gradients',
    ranksPerNode: 2,
    ...built('krylov', '$(pkg-config --cflags --libs PETSc)'),
    command: () => ['./krylov', '48'],
  },
  alltoall: {
    title: 'Alltoall, 64 KiB',
    ranksPerNode: 1,
    ...collective('alltoall', 2 ** 16, 1),
    forced: ['tacs1', 'tacs2'],
  },
};
