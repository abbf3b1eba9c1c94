import { cpSync, readdirSync, realpathSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { execa } from 'execa';
import { beforeAll, describe, expect, test } from 'vitest';
import { inspectProgram } from '../../src/mpi/library.ts';
import { loadProfile } from '../../src/pattern/profile/read.ts';
import { useCluster } from '../helpers/cluster.js';
import { compile, describeWith, fileOf, folderOf, pairsOf, splace } from '../helpers/index.js';
import { buildRuntime, cacheWithBuilds, OPEN_MPI_ENV } from '../helpers/mpi.js';
import { isInstalled, MPICH_KIN, MPIS } from '../helpers/mpis.js';
import { profileIn } from '../helpers/recorded.js';

const RING = { '0>1': 24, '1>2': 24, '2>3': 24, '3>0': 24 };
const RENUMBERED = ['--mapper', 'cyclic', '--apply', 'runtime'];
const INSTALLED = [MPICH_KIN, MPIS.openmpi].filter(({ name }) => isInstalled(name));
const SHARED = ['-shared', '-fPIC'];

const source = (name) => resolve('test/programs/runtime', name);
const scriptOf = (...lines) => fileOf('wrapper', ['#!/bin/sh', ...lines, ''].join('\n'));

function run({ name }, words, env) {
  const pmi = name === 'openmpi' ? 'pmix' : 'pmi2';
  return splace(['run', '-K', '-N2', '--ntasks-per-node=2', `--mpi=${pmi}`, ...words], {
    env: { ...OPEN_MPI_ENV, ...env },
  });
}

/** Runs a job that must succeed, and gives its profile too, if it left one. */
async function record(mpi, words, env) {
  const folder = folderOf();
  const { stdout, stderr, exitCode } = await run(mpi, ['--record', folder, ...words], env);
  expect(exitCode, stderr).toBe(0);
  return { stdout, stderr, profile: readdirSync(folder).length > 0 ? loadProfile(profileIn(folder)) : undefined };
}

function expectRenumberedRing({ profile: { pairs, hosts }, stderr }) {
  expect(stderr).toContain('was renumbered');
  expect(pairsOf(pairs.host)).toEqual(RING);
  expect(hosts).toEqual([hosts[0], hosts[1], hosts[0], hosts[1]]);
}

describeWith(
  'slurm',
  MPICH_KIN.name,
  'languages',
)('behind a wrapper, with no setting,', () => {
  useCluster();
  beforeAll(() => Promise.all(INSTALLED.map(({ cc }) => buildRuntime(cc))), 300_000);

  describe.each(INSTALLED)('a program of $name', (mpi) => {
    test('is recorded and renumbered in Fortran, while the shell around it gets no MPI', async () => {
      const ring = compile(mpi.fortran, 'ring', source('ring.f90'));
      const result = await record(mpi, [...RENUMBERED, scriptOf(ring, 'cat /proc/$$/maps /proc/self/maps')]);
      expectRenumberedRing(result);
      expect(result.stdout).toContain('libsplace-loader');
      expect(result.stdout).not.toMatch(/libmpi|libsplace-(?!loader)/);
    });

    test('shows one world to its pointers and to a module that it opens later', async () => {
      const module = compile(mpi.cc, 'module.so', ...SHARED, '-DMODULE', source('late-module.c'));
      const program = compile(mpi.cc, 'late', '-no-pie', '-fno-pie', '-Wl,-z,now', source('late-module.c'), '-ldl');
      const { stdout } = await run(mpi, [...RENUMBERED, 'env', 'A=1', program, module]);
      expect(stdout).toBe('processes 0 2 1 3');
    });
  });

  test('a program is recorded in its first run under --pattern auto, and then gets schedules', async () => {
    const moore = compile(MPICH_KIN.cc, 'moore', '-w', source('moore.c'));
    const words = ['--pattern', 'auto', '--algorithm', 'direct', 'bash', '-c', `${moore} 2 1 && true`];
    expect((await run(MPICH_KIN, words)).stderr).toMatch(/kept profile/);
    expect((await run(MPICH_KIN, words)).stderr).toMatch(/ran the schedule direct/);
  });

  test('a program without MPI finds none, and reaches its own stand-in', async () => {
    const stubs = compile('cc', 'libstubs.so', ...SHARED, '-DSTUBS', source('serial.c'));
    const module = compile('cc', 'module.so', ...SHARED, '-DMODULE', source('serial.c'), stubs);
    const { stdout, stderr } = await record(MPICH_KIN, [compile('cc', 'serial', source('serial.c'), '-ldl'), module]);
    expect(stdout.split('\n')).toEqual(Array(4).fill(['has no MPI', '42']).flat());
    expect(stderr).toContain('no MPI call was intercepted');
  });

  test('a program that finds every function by dlsym is recorded once a setting names its MPI', async () => {
    const { path } = await inspectProgram(compile(MPICH_KIN.cxx, 'ring', source('ring.cpp')), process.env);
    const program = compile('cc', 'by-dlsym', source('by-dlsym.c'), '-ldl');
    const { profile } = await record(MPICH_KIN, [program, path], { SPLACE_MPI: MPICH_KIN.name });
    expect(profile.collectives).toMatchObject([{ operation: 'barrier', calls: 1 }]);
  });

  test("another tool keeps MPI's calls, and one line names it", async () => {
    const tool = compile(MPICH_KIN.cc, 'libtool.so', ...SHARED, source('tool.c'));
    const ring = compile(MPICH_KIN.cxx, 'ring', source('ring.cpp'));
    const { stdout, stderr, profile } = await record(MPICH_KIN, [scriptOf(`LD_PRELOAD=$LD_PRELOAD:${tool} ${ring}`)]);
    expect([stdout.match(/the tool has run/g)?.length, profile]).toEqual([4, undefined]);
    expect(stderr.match(/.*nothing was recorded.*/g)).toEqual([
      expect.stringMatching(/another tool .* \(libtool\.so\)$/),
    ]);
  });

  test('the loader asks for no version of the C library, so that it can follow a wrapper into a container', async () => {
    const { stdout } = await run(MPICH_KIN, ['--dry-run', '--record', folderOf(), scriptOf()]);
    const [loader] = /\/[^\s:=']*libsplace-loader-\w+\.so/.exec(stdout);
    expect((await execa('readelf', ['--dyn-syms', '--wide', loader])).stdout).not.toContain('GLIBC');
  });

  describeWith('openmpi')('an MPI', () => {
    const mpi = MPIS.openmpi;
    let ring;
    beforeAll(() => {
      ring = compile(mpi.cxx, 'ring', source('ring.cpp'));
    });

    test('that the setting does not name runs alone', async () => {
      const env = { SPLACE_MPI: MPICH_KIN.name, SPLACE_CACHE_DIR: cacheWithBuilds() };
      const { stderr, profile } = await record(mpi, [scriptOf(ring)], env);
      expect([stderr, profile]).toEqual([
        expect.stringMatching(/libmpi\.so\S*, because that MPI was not known/),
        undefined,
      ]);
    });

    test('that only the wrapper puts on the path is served once a run has met it and it has a compiler', async () => {
      const { path } = await inspectProgram(ring, process.env);
      const prefix = folderOf();
      cpSync(realpathSync(path), join(prefix, 'lib', basename(path)));
      const words = [scriptOf(`LD_LIBRARY_PATH=${prefix}/lib exec ${ring}`)];
      const env = { SPLACE_CACHE_DIR: cacheWithBuilds() };
      expect((await record(mpi, words, env)).stderr).toMatch(`${prefix}/lib/libmpi.so`);
      expect((await record(mpi, words, env)).stderr).toMatch(/because no mpicc is known that builds for that MPI/);
      cpSync(scriptOf(`exec ${mpi.cc} "$@"`), join(prefix, 'bin/mpicc'));
      expect(pairsOf((await record(mpi, words, env)).profile.pairs.host)).toEqual(RING);
    });
  });

  // The roots with other versions of Slurm have no Python.
  (process.env.SPLACE_TEST_NEEDS ? describe.skip : describeWith('mpi4py'))('Python', () => {
    test('with mpi4py is recorded and renumbered', async () => {
      expectRenumberedRing(await record(MPIS.openmpi, [...RENUMBERED, '/usr/bin/python3', source('ring.py')]));
    });
  });
});
