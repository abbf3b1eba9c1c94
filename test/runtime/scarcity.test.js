import { expect, test } from 'vitest';
import { fingerprintOf } from '../../src/pattern/fingerprint.ts';
import { TrafficBuilder } from '../../src/pattern/traffic.ts';
import { compile } from '../helpers/index.js';
import { describeRuntime, runtimePlan } from '../helpers/mpi.js';

const RANKS = [0, 1, 2, 3];
const ring = new TrafficBuilder();
for (const rank of RANKS) ring.add(rank, (rank + 1) % 4, 1);
const plan = runtimePlan('abab', {
  graphs: [{ fingerprint: fingerprintOf(ring.build(4)), members: RANKS, vertices: [0, 2, 1, 3] }],
});

describeRuntime('a call is left to the library, in all ranks,', (run, mpi) => {
  async function summaryOf(name) {
    const preload = [compile('cc', 'no-memory.so', '-shared', '-fPIC', 'test/programs/runtime/no-memory.c', '-ldl')];
    const env = { SPLACE_PROFILE: '', SPLACE_PACK: '1' };
    return (await run('scarcity', 4, { args: [name], plan, preload, env })).summary;
  }

  test('wherever one rank runs out of memory while a topology is reordered', async () => {
    const summary = await summaryOf('topologies');
    for (const topology of ['a 4 grid', 'a graph of 4 ranks']) {
      expect(summary).toMatch(new RegExp(`${topology} .*: libsplace ran out of memory`));
      expect(summary).toContain(`${topology} was reordered`);
    }
  });

  test('wherever memory runs out for a copy plan or a packed copy', async () => {
    const summary = await summaryOf('copies');
    expect(summary).toMatch(/a send .*: libsplace ran out of memory/);
    expect(summary).toContain('a send used a copy plan');
    expect(summary).not.toContain('could not be compiled');
  });

  // Open MPI has too many to use up.
  test.runIf(mpi === 'mpich')('where there are too few communicators to reorder a topology', async () => {
    const summary = await summaryOf('communicators');
    expect(summary).toMatch(/^2 a 4 grid .*: libsplace has no communicator/m);
    expect(summary).toMatch(/^4 a graph of 4 ranks .*: libsplace has no communicator/m);
    expect(summary).toMatch(/^1 a 4 grid was reordered/m);
  });
});
