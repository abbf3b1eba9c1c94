import { expect } from 'vitest';

export const MELT = ['lmp', '-in', '/usr/share/lammps/examples/melt/in.melt', '-log', 'none'];

/** The rows of LAMMPS's table of energies. */
export function thermodynamics(stdout) {
  const rows = /^Step .*\n((?: +\d.*\n)+)/m.exec(stdout)?.[1].trim().split('\n');
  expect(rows).toHaveLength(6);
  return rows;
}

/** A small problem on 2x2 ranks. HPCC reads the number at the start of each line, and skips lines 1, 2 and 32. */
export function hpccInput() {
  const hpl = ['out', 8, 1, 256, 1, 32, 0, 1, 2, 2, 16, 1, 2, 1, 4, 1, 2, 1, 1, 1, 1, 1, 1, 2, 64, 0, 0, 1, 8];
  return `${['-', '-', ...hpl, '-', 0, 256, 0, 32].join('\n')}\n`;
}
