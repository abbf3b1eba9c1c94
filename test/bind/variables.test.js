import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { variablesFor } from '../../src/launch/helper/program-variables.ts';
import { inspectProgram, NAMED, UNKNOWN } from '../../src/mpi/library.ts';
import { describeWith, fileOf, folderOf } from '../helpers/index.js';
import { MPIS } from '../helpers/mpis.js';
import { variablePrinter } from '../helpers/print-variables.js';

const OPENMP = ['OMP_NUM_THREADS', 'OMP_PLACES', 'OMP_PROC_BIND'];
const AFFINITY = ['MV2_ENABLE_AFFINITY', 'MVP_ENABLE_AFFINITY'];
const ON_UCX = { ...NAMED.mpich, reads: ['UCX_NET_DEVICES'] };
const given = (mpi, env = {}, options = []) => variablesFor({ env, line: { options } }, mpi);
const variablesOf = async (program) => given(await inspectProgram(program, process.env));

describeWith('compiler')("OpenMP's variables", () => {
  test('go to a program that links the runtime itself', async () => {
    expect(await variablesOf(variablePrinter('cc', ['-fopenmp']))).toEqual([...OPENMP, ...AFFINITY]);
  });

  test('do not go to a script, to a program whose library links it, or to one that starts processes', async () => {
    const programs = [
      fileOf('script', '#!/bin/sh\n'),
      variablePrinter('cc', [variablePrinter('cc', ['-fopenmp', '-shared', '-fPIC'])]),
      variablePrinter('cc', ['-fopenmp'], 'system("true")'),
      variablePrinter('cc', ['-fopenmp'], 'popen("true", "r")'),
    ];
    for (const program of programs) expect(await variablesOf(program)).toEqual(AFFINITY);
  });

  test.each(['MV2', 'MVP'])('are joined by the %s pair for a library that has those names', async (prefix) => {
    const names = [`${prefix}_ENABLE_AFFINITY`, `${prefix}_IBA_HCA`];
    const library = variablePrinter(
      'cc',
      ['-shared', '-fPIC', '-o', 'libmpi.so'],
      `puts("MPIR_CVAR_ ${names.join(' ')}")`,
    );
    const program = variablePrinter('cc', [
      '-fopenmp',
      `-L${dirname(library)}`,
      `-Wl,-rpath,${dirname(library)}`,
      '-lmpi',
    ]);
    expect(await variablesOf(program)).toEqual([...OPENMP, ...names]);
  });
});

describeWith('mvapich')('MVAPICH 4', () => {
  test("gets UCX's and OFI's variables, and none of the older versions'", async () => {
    expect(await variablesOf(variablePrinter(MPIS.mvapich.cc))).toEqual([
      'UCX_NET_DEVICES',
      'MPIR_CVAR_CH4_OFI_PREF_NIC',
    ]);
  });
});

test('a wrapper gets no adapter, even if its MPI is named', () => {
  expect([UNKNOWN, NAMED.mvapich, NAMED.mpich].map((mpi) => given(mpi))).toEqual([AFFINITY, AFFINITY, []]);
});

test("MVAPICH's own pinning stays on for a user who set it up", () => {
  expect(given(UNKNOWN, { MV2_CPU_MAPPING: '0:1' })).toEqual([]);
});

test.each(['NCCL_IB_HCA', 'MV2_IBA_HCA', 'UCX_TLS', 'MVP_CH4_OFI_PREF_NIC', 'OMPI_MCA_btl_openib_if_include'])(
  "the user's %s silences all variables for adapters",
  (name) => {
    expect(given(ON_UCX, { [name]: 'x' })).toEqual([]);
    expect(given(ON_UCX, {}, [{ name: 'export', value: `ALL,${name}=x` }])).toEqual([]);
  },
);

test("so does a setting in a library's file, but not a comment or another setting", () => {
  const withFile = (name, text) => given(ON_UCX, { HOME: folderOf({ [name]: text }) });
  expect(withFile('ucx.conf', 'UCX_NET_DEVICES=mlx5_2:1\n')).toEqual([]);
  expect(withFile('.nccl.conf', 'NCCL_IB_HCA=^mlx5_1\n')).toEqual([]);
  expect(withFile('.mvapich2.conf', '  MV2_NUM_HCAS = 2\n')).toEqual([]);
  expect(withFile('ucx.conf', '# UCX_NET_DEVICES=mlx5_2:1\nUCX_LOG_LEVEL=info\n')).toEqual(['UCX_NET_DEVICES']);
  expect(given({ ...ON_UCX, name: 'openmpi' }, { OMPI_MCA_pml: 'ob1' })).toEqual([]);
});
