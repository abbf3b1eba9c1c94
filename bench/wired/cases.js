// A case runs on all 16 nodes, in a folder of its own. `prepare` is a command that makes its input there, and `clock`
// finds the program's own seconds in what it prints.
import { resolve } from 'node:path';

const input = (name) => resolve('bench/wired/inputs', name);

const lammps = (variables) => ({
  command: ({ steps = variables.steps }) => [
    ...['lmp', '-log', 'none', '-in', input('fluid.lmp')],
    ...Object.entries({ ...variables, steps }).flatMap(([name, value]) => ['-var', name, `${value}`]),
  ],
  clock: /^Loop time of (?<seconds>[\d.]+)/m,
});

export const CASES = {
  cube: {
    title: 'LAMMPS cube',
    cabling: 'interleaved',
    ranksPerNode: 2,
    ...lammps({ x: 10, y: 10, z: 10, steps: 100 }),
  },
  slab: {
    title: 'LAMMPS slab',
    cabling: 'ordered',
    ranksPerNode: 1,
    ...lammps({ x: 8, y: 32, z: 6, px: 4, py: 4, pz: 1, steps: 80 }),
  },
  gromacs: {
    title: 'GROMACS',
    cabling: 'ordered',
    ranksPerNode: 1,
    prepare: [input('make-water'), '5.58618', '5.58618', '5.58618'],
    command: ({ steps }) => [
      ...'gmx_mpi mdrun -s water.tpr -ntomp 1 -npme 4 -notunepme -dlb no -pin off -noconfout -nobackup'.split(' '),
      ...(steps ? ['-nsteps', `${steps}`] : []),
    ],
    clock: /^ +Time: +[\d.]+ +(?<seconds>[\d.]+)/m,
  },
  espresso: {
    title: 'Quantum ESPRESSO',
    cabling: 'ordered',
    ranksPerNode: 1,
    command: () => ['pw.x', '-nk', '2', '-nd', '1', '-in', input('silicon.in')],
    clock: /^ +PWSCF +:.*CPU +(?:(?<minutes>\d+)m *)?(?<seconds>[\d.]+)s WALL/m,
  },
};
