import { inject } from 'vitest';
import { MVAPICH_FOLDER } from './requirements.js';

const debians = (name) => ({ name, cc: `mpicc.${name}`, cxx: `mpicxx.${name}`, fortran: `mpifort.${name}` });

/** The MPIs that the tests run, with their compilers. */
export const MPIS = {
  mpich: debians('mpich'),
  openmpi: debians('openmpi'),
  mvapich: {
    name: 'mvapich',
    cc: `${MVAPICH_FOLDER}/bin/mpicc`,
    cxx: `${MVAPICH_FOLDER}/bin/mpicxx`,
    fortran: `${MVAPICH_FOLDER}/bin/mpifort`,
  },
};

export const isInstalled = (name) => !inject('missing').includes(name);

/** MPICH, or where there is none MVAPICH, which is built on it. */
export const MPICH_KIN = isInstalled('mpich') || !isInstalled('mvapich') ? MPIS.mpich : MPIS.mvapich;
