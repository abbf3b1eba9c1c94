import { resolve } from 'node:path';
import { SPLACE, timed } from './tools.js';

export const MPIS = ['mpich', 'openmpi'];

const LAUNCHERS = {
  mpich: ['mpiexec.hydra', '-launcher', 'fork', '-localhost', '127.0.0.1', '-bind-to', 'core'],
  openmpi: [
    'mpiexec.openmpi',
    '--allow-run-as-root',
    '--oversubscribe',
    '--mca',
    'oob_tcp_if_include',
    'lo',
    '--mca',
    'btl',
    'self,vader',
  ],
};
/** The launchers listen on every interface, so they get a network with only loopback. */
const ISOLATED = ['unshare', '--map-root-user', '--net', 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh'];

export const buildRuntime = (mpicc, ...more) =>
  timed([...SPLACE, 'runtime', 'build', '--mpicc', mpicc, ...more]).stdout;

/** Compiles one of `bench/programs`, and returns how to call it. */
export function compile(mpicc, name, ...more) {
  timed([mpicc, '-O2', '-Wall', '-Wextra', '-Werror', resolve(`bench/programs/${name}.c`), ...more, '-o', name]);
  return `./${name}`;
}

/** Returns the numbers that the job prints. */
export function mpiexec(mpi, ranks, command, env) {
  return timed([...ISOLATED, ...LAUNCHERS[mpi], '-n', `${ranks}`, ...command], { UCX_TLS: 'self,sm', ...env })
    .stdout.trim()
    .split(/\s+/)
    .map(Number);
}
