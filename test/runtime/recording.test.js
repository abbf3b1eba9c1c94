import { expect, test } from 'vitest';
import { loadProfile } from '../../src/pattern/profile/read.ts';
import { sum } from '../../src/support/arrays.ts';
import { compile, read } from '../helpers/index.js';
import { describeRuntime } from '../helpers/mpi.js';

describeRuntime('the recorder', (run, mpi) => {
  test('gives the time that a program spent in its calls to their kinds and communicators, once', async () => {
    const { stdout, profile } = await run('late', 2);
    const own = Object.fromEntries(stdout.split('\n').map((line) => [line.split(' ')[0], Number(line.split(' ')[1])]));
    const { times, communicators, library } = loadProfile(profile);
    const [world, flipped] = ['01', '10'].map((order) =>
      communicators.find(({ members }) => members.join('') === order),
    );
    // The program's own clock is the measure, so a slow machine changes nothing.
    for (const kind of ['receive', 'wait', 'probe', 'setup', 'allreduce'])
      expect(times.byKind[kind], kind).toBeGreaterThan(own[kind] / 2);
    // One barrier was inside MPI_Comm_free, and the other in a pause.
    expect(times.byKind.barrier).toBeUndefined();
    expect(world.seconds).toBeGreaterThan(0.8 * (own.receive + own.allreduce));
    expect(flipped.seconds).toBeGreaterThan(0.8 * (own.wait + own.probe));
    expect(world.waiting).toBeGreaterThan(0.7 * (own.receive + own.allreduce));
    // The long message may have been on its way all the time.
    expect(flipped.seconds - flipped.waiting).toBeGreaterThan(own.wait / 2);
    // Rank 0 slept five times while it recorded.
    expect(times.elapsed[0] - times.inMpi[0]).toBeGreaterThan(0.48);
    expect(flipped.pairs).toEqual([{ memory: 'host', source: 0, target: 1, bytes: 65_537, messages: 2 }]);
    expect(world.pairs).toEqual([{ memory: 'host', source: 0, target: 1, bytes: 8, messages: 1 }]);
    expect(library).toEqual({ name: mpi, version: expect.stringMatching(/^\d+\.\d+[\w.]*$/) });
  });

  test('writes no more for a thousand communicators than for their few orders of ranks', async () => {
    const { profile, summary } = await run('crowd', 2, { args: ['1200', '2'] });
    const { communicators, totals } = loadProfile(profile);
    expect([communicators.length, totals.send.bytes, summary]).toEqual([2, 2400, '']);
    expect(read(profile).length).toBeLessThan(1000);
  });

  if (mpi === 'openmpi') {
    test('keeps only so many communicators apart, but all their messages, and says so', async () => {
      const { profile, summary } = await run('crowd', 7, { args: ['1100', '1100'] });
      const { communicators, totals } = loadProfile(profile);
      expect([communicators.length, totals.send.bytes]).toEqual([1024, 7700]);
      expect(summary).toContain('too many different communicators');
    });
  }

  test.each([
    ['0 0 0 0', 4],
    ['9999 3 11 24', 3],
    ['37 50 9999 9999', 2],
  ])(
    'stops in the ranks that run out of memory after %s allocations, and the job ends well',
    async (allowed, ranks) => {
      const preload = [compile('cc', 'no-memory.so', '-shared', '-fPIC', 'test/programs/runtime/no-memory.c', '-ldl')];
      const { profile, summary } = await run('traffic', 4, { preload, env: { ALLOCATIONS: allowed } });
      expect(summary).toBe(`1 recording stopped early, because ${ranks} of 4 ranks ran out of memory\n`);
      const { isComplete, pairs } = loadProfile(profile);
      expect([isComplete, sum(pairs.host.bytes) > 0]).toEqual([false, ranks < 4]);
    },
  );
});
