import { execa } from 'execa';
import { expect, test } from 'vitest';
import { compile } from '../helpers/index.js';
import { describeRuntime } from '../helpers/mpi.js';

const env = { SPLACE_PACK: '1' };

/** The summary's counts over all ranks, for the sentences that start so. */
function countsOf(summary, subject) {
  const counts = {};
  for (const [, count, outcome] of summary.matchAll(new RegExp(`^(\\d+) ${subject} (?:.*: )?(.*)$`, 'gm')))
    counts[outcome] = (counts[outcome] ?? 0) + Number(count);
  return counts;
}

test('every kernel copies its blocks and nothing else, in each width of register', async () => {
  const source = 'test/programs/runtime/copy-kernels.c';
  expect((await execa(compile('cc', 'copy-kernels', '-Iplugins/mpi', source))).stdout).toBe(`${3 * 1026 * 6}`);
});

describeRuntime('the packer', (run, mpi) => {
  test('packs and unpacks random nested types as the library does, and writes in no gap', async () => {
    const { stdout, summary } = await run('packing', 1, { args: ['1', '1500'], env });
    const [packed, unpacked] = stdout.split(' ').map(Number);
    expect(unpacked).toBeGreaterThan(750);
    expect(countsOf(summary, 'a send')).toEqual({ 'its type was not compiled yet': packed });
    // The few others are those on which the library contradicts itself.
    for (const call of ['MPI_Pack', 'MPI_Unpack'])
      expect(countsOf(summary, call)['used a copy plan']).toBeGreaterThan(0.99 * packed);
  });

  test('finds the simplest plans, and makes the types of splace.h', async () => {
    expect((await run('datatypes', 1)).stdout.split('\n')).toEqual([
      'MILC inner: 8 runs of 192 B every 768 B at 0; extent 5568',
      'MILC: 16 runs of 192 B every 768 B at 0; extent 11712',
      'NAS_LU_x: 1 runs of 480 B at 0; extent 480',
      'regular indices: 4 runs of 8 B every -12 B at 36; extent 44',
      'irregular indices: 16 runs of 4 B by a list at 0; extent 484',
      'swapped: 2 runs of 4 B every -4 B at 4; extent 8',
      'MPI_SHORT_INT: 1 runs of 2 B at 0; 1 runs of 4 B at 4; extent 8',
      'MPI_LONG_DOUBLE_INT: 1 runs of 20 B at 0; extent 32',
      `32 GiB: ${2 ** 30} runs of 32 B every 64 B at 0; extent ${2 ** 36 - 32}`,
      'bounded, from slot 4: 4 5 6 7 12 of 9',
      'circular, rank 7: 11 12 0 1 6 of 13',
      'circular, rank 3: 7 8 9 10 2 of 13',
      'bucket: 0 1 6 7 8 9 of 12',
      'stretched: 0 1 6 of 9',
      'stretched: 2 3 7 of 9',
      'stretched: 4 5 8 of 9',
    ]);
  });

  const planned = 2 * (1 + (mpi === 'mpich' ? 10 : 8) + 9);

  test('serves sends of every mode, however they end, and schedules, and leaves errors to the library', async () => {
    const { summary } = await run('packed-sends', 2, { args: ['calls'], env });
    expect(countsOf(summary, 'a send')).toEqual({
      'used a copy plan': planned,
      'its type was not compiled yet': 4,
      'its data is one run of bytes': 2,
      'its form is persistent, MPI_Isendrecv or in place': 2,
    });
    expect(countsOf(summary, 'a block of a schedule')).toEqual({
      'used a copy plan': 4,
      'its data is one run of bytes': 4,
    });
  });

  test('leaves device memory to the library', async () => {
    const source = 'test/programs/runtime/gpu-runtime.c';
    const preload = [compile('cc', 'libcuda.so.1', '-shared', '-fPIC', '-DALL_ON_DEVICE', source)];
    const { summary } = await run('packed-sends', 2, { args: ['calls'], env, preload });
    expect(summary).not.toMatch(/copy plan/);
    expect(countsOf(summary, 'a send')['its data is in device memory']).toBe(planned + 2);
    expect(countsOf(summary, 'a block of a schedule')).toEqual({ 'its data is in device memory': 8 });
  });

  test('serves threads that free types and reuse their handles', async () => {
    const { summary } = await run('packed-sends', 1, { args: ['threads'], env });
    expect(countsOf(summary, 'a send')['used a copy plan']).toBeGreaterThanOrEqual(3 * 20 * 2);
  });

  test('keeps out of the calls of a program that did not ask for it', async () => {
    expect((await run('packed-sends', 2, { args: ['calls'] })).summary).not.toMatch(/copy plan|left to the library/);
  });
});
