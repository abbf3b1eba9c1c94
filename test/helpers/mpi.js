import { cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, describe } from 'vitest';
import { encodeRuntimePlan } from '../../src/libsplace/files/runtime-plan.ts';
import { readSummary } from '../../src/libsplace/files/summary.ts';
import { wordRecord } from '../../src/libsplace/files/summary-wording.ts';
import { useCluster } from './cluster.js';
import { compile, describeWith, fileOf, folderOf, read, splace } from './index.js';

export const OPEN_MPI_ENV = {
  OMPI_ALLOW_RUN_AS_ROOT: '1',
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1',
  OMPI_MCA_btl_tcp_if_include: 'lo',
  OMPI_MCA_oob_tcp_if_include: 'lo',
  OMPI_MCA_hwloc_base_binding_policy: 'none',
  OMPI_MCA_mpi_yield_when_idle: '1',
};

export const SANITIZERS = ['-O1', '-g1', '-fsanitize=address,undefined', '-fno-sanitize-recover=all'];
// The sanitizers look at our own code, which is the same beside another Slurm.
const BUILDS = process.env.SPLACE_TEST_NEEDS ? ['preloaded'] : ['preloaded', 'sanitized'];
const STRICT = ['-Wall', '-Wextra', '-Werror'];
const LAUNCHERS = { mpich: ['mpiexec.hydra'], openmpi: ['mpiexec.openmpi', '--oversubscribe'] };

/** Traffic that wants even ranks on one node and odd ranks on another, which takes a long mapping to say. */
export const zipper = (ranks) =>
  fileOf('zipper.csv', Array.from({ length: ranks - 2 }, (_, rank) => `${rank},${rank + 2},100\n`).join(''));

/** Without flags it is the library that users get, which all suites share through the cache. With any, a warning fails it. */
export async function buildRuntime(mpicc, cflags = [], ...more) {
  const flags = cflags.length === 0 ? [] : [`--cflags=${[...STRICT, ...cflags].join(' ')}`];
  const words = ['runtime', 'build', '--mpicc', mpicc, ...flags, ...more];
  return (await splace(words, { reject: true, timeout: 280_000 })).stdout;
}

/** Starts ranks on this machine, inside the cluster's network namespace. */
export function mpiexec(mpi, ranks, command, options = {}) {
  return execa('in-cluster', [...LAUNCHERS[mpi], '-n', `${ranks}`, ...command], {
    timeout: 100_000,
    ...options,
    // Both MPIs leak, and UCX hooks the calls that AddressSanitizer does.
    env: {
      ...OPEN_MPI_ENV,
      ASAN_OPTIONS: 'detect_leaks=0:verify_asan_link_order=0',
      UCX_MEM_EVENTS: 'no',
      ...options.env,
    },
  });
}

/**
 * Declares a suite for each MPI, once with libsplace preloaded and once linked and under the sanitizers. It is given
 * `run(program, ranks, { args, env, plan })`, which compiles one of the test programs and runs it with the runtime.
 * That gives the summary's text as `records`, and as `summary` a line of a count and a sentence for each event.
 */
export function describeRuntime(title, declare) {
  describeWith(
    'slurm',
    'mpich',
    'openmpi',
  )(title, () => {
    useCluster();
    describe.each(['mpich', 'openmpi'].flatMap((mpi) => BUILDS.map((how) => [mpi, how])))('on %s, %s', (mpi, how) => {
      const cflags = how === 'sanitized' ? SANITIZERS : [];
      const programs = new Map();
      let library;
      beforeAll(async () => {
        library = await buildRuntime(`mpicc.${mpi}`, cflags);
      });
      const run = async (name, ranks, { args = [], env = {}, plan, preload = [] } = {}) => {
        const linked =
          how === 'sanitized' || read(`test/programs/runtime/${name}.c`).includes('splace.h') ? [library] : [];
        // gcc takes MPI's sentinel pointers for arrays that are too short.
        const flags = [...cflags, '-Wno-stringop-overflow', '-Wno-stringop-overread', '-Iplugins/mpi', '-pthread'];
        if (!programs.has(name))
          programs.set(name, compile(`mpicc.${mpi}`, name, ...flags, `test/programs/runtime/${name}.c`, ...linked));
        const folder = folderOf();
        const loaded = [...(how === 'preloaded' ? [library] : []), ...preload, process.env.LD_PRELOAD];
        const files = { SPLACE_PROFILE: join(folder, 'profile'), SPLACE_SUMMARY: join(folder, 'summary') };
        const variables = { ...files, ...(plan && { SPLACE_RUNTIME_PLAN: fileOf('plan', plan) }), ...env };
        const { stdout, stderr } = await mpiexec(
          mpi,
          ranks,
          ['env', `LD_PRELOAD=${loaded.join(':')}`, programs.get(name), ...args],
          {
            env: variables,
            cwd: folder,
          },
        );
        const records = variables.SPLACE_SUMMARY && read(files.SPLACE_SUMMARY);
        const { events, verdicts } = readSummary(files.SPLACE_SUMMARY);
        const summary = events.map((event) => `${event.count} ${wordRecord(event).sentence}\n`).join('');
        return { stdout, stderr, records, summary, verdicts, profile: files.SPLACE_PROFILE };
      };
      declare(run, mpi);
    });
  });
}

/** A runtime plan for ranks on the nodes that these letters name. */
export function runtimePlan(letters, { plays, checksHosts, ...reordering } = {}) {
  const nodes = [...new Set(letters)].map((host) => ({ host }));
  const plan = { nodes, ranks: [...letters].map((host) => ({ host })), patterns: [] };
  return encodeRuntimePlan(
    { ...plan, reordering: { groups: nodes.map(() => []), ...reordering } },
    { plays, checksHosts },
  );
}

/** A cache that has met no MPI, with the builds of the shared one. */
export function cacheWithBuilds() {
  const [shared, own] = [join(process.env.XDG_CACHE_HOME, 'splace'), folderOf()];
  const isFinished = (path) => !basename(path).startsWith('.');
  for (const shelf of ['runtimes', 'seals'])
    cpSync(join(shared, shelf), join(own, shelf), { recursive: true, filter: isFinished });
  return own;
}
