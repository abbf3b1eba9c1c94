import { expect, test } from 'vitest';
import { inverse, range } from '../../src/support/arrays.ts';
import { compile, fileOf } from '../helpers/index.js';
import { describeRuntime } from '../helpers/mpi.js';
import {
  completeEdges,
  costContextOf,
  graphOf,
  inBlocks,
  NEIGHBOURHOOD_ALGORITHMS,
  planWith,
  setsFor,
  stencilGraph,
} from '../helpers/schedules.js';

const RANKS = 8;
// With messages this dear, the proxy tree acts even on eight ranks.
const SETTING = costContextOf([0, 0, 0, 0, 1, 1, 1, 4], { constants: { overhead: 1e-6 } });
const described = (edges) => ({
  line: `0 ${edges.length} ${edges.map(([source, target]) => `${source} ${target}`).join(' ')}`,
  graph: graphOf(RANKS, edges),
});
const weighed = (edges) => edges.map((edge, index) => [...edge, 1 + (index % 3)]);

const TOPOLOGIES = {
  'a dense graph with self and repeated edges': described(
    weighed([...completeEdges(RANKS).reverse(), [0, 0], [0, 0], [3, 3], [1, 6], [1, 6], [6, 1]]),
  ),
  'a star and a lone rank': described(
    weighed([...[1, 2, 3, 4, 5, 6, 1, 2, 3, 4, 5, 6].map((leaf) => [0, leaf]), [5, 0]]),
  ),
  'a torus with sides of 1 and 2': { line: '3 1 1 2 1 4 1', graph: await stencilGraph('1x2x4,periodic') },
  'an open grid': { line: '2 2 0 4 0', graph: await stencilGraph('2x4') },
};

/** Each algorithm gets the same topology on another order of the processes, so that one job tries them all. */
function casesOf({ line, graph }, algorithms) {
  const orders = algorithms.map((_, index) =>
    range(RANKS).map((rank) => (rank * (index < RANKS ? 1 : 3) + index) % RANKS),
  );
  return {
    file: fileOf(
      'cases',
      [orders.length, ...orders.map((members) => `${inverse(members).join(' ')} ${line}`)].join('\n'),
    ),
    sets: algorithms.flatMap((algorithm, index) => setsFor(graph, SETTING, [algorithm, 'direct'], [...orders[index]])),
  };
}

describeRuntime('neighbourhood schedules', (run) => {
  test.each(Object.keys(TOPOLOGIES))(
    'deliver the right bytes by every algorithm and in every form, on %s',
    async (name) => {
      const { file, sets } = casesOf(TOPOLOGIES[name], NEIGHBOURHOOD_ALGORITHMS);
      const { summary } = await run('neighbours', RANKS, { args: [file], plan: planWith(RANKS, sets, 'relay') });
      expect(summary).not.toMatch(/library/);
      for (const algorithm of NEIGHBOURHOOD_ALGORITHMS)
        for (const call of ['MPI_Neighbor_allgather', 'MPI_Ineighbor_allgatherv', '_Neighbor_allgatherv_init'])
          expect(summary).toContain(`${call} ran the schedule ${algorithm}\n`);
    },
  );

  test.each(Object.keys(TOPOLOGIES))('deliver the right bytes by puts in the persistent forms, on %s', async (name) => {
    const { file, sets } = casesOf(TOPOLOGIES[name], ['one-sided,degree=2']);
    const { summary } = await run('neighbours', RANKS, { args: [file], plan: planWith(RANKS, sets, 'relay') });
    const persistent = summary.match(/(?<=_init ).*/g);
    expect(persistent).toEqual(new Array(5).fill('ran the schedule one-sided,degree=2'));
    expect(summary).toMatch(/MPI_Ineighbor_alltoallw ran the schedule direct$/m);
  });

  test('take a direct one in the forms that do not block, unless relays are allowed', async () => {
    const { file, sets } = casesOf(Object.values(TOPOLOGIES)[0], ['aggregate']);
    const { summary } = await run('neighbours', RANKS, { args: [file], plan: planWith(RANKS, sets) });
    expect(summary).toMatch(/^2 MPI_Neighbor_alltoall ran the schedule aggregate$/m);
    expect(summary).toMatch(/^1 MPI_Ineighbor_alltoallw ran the schedule direct: it does not block/m);
    expect(summary).toMatch(/^2 MPIX?_Neighbor_alltoallv_init ran the schedule direct: it does not block/m);
  });

  const mooreSets = async (algorithm) =>
    setsFor(await stencilGraph('4x4,points=9,periodic'), costContextOf(inBlocks(16, 4)), algorithm);

  test('do not hang where a would-be relay blocks in another call', async () => {
    const { summary } = await run('moore', 16, {
      args: ['4', '1', 'stall'],
      plan: planWith(16, await mooreSets('torus')),
    });
    expect(summary).toMatch(/MPI_Ineighbor_alltoall ran the schedule direct/);
  });

  test('serve a duplicate too, and no other graph', async () => {
    const sets = setsFor(await stencilGraph('3x3,points=9,periodic'), costContextOf(inBlocks(9, 3)), 'torus');
    const [served, other] = [sets, sets.map((set) => ({ ...set, fingerprint: [1, 2] }))].map((schedules) => ({
      args: ['3', '2'],
      plan: planWith(9, schedules),
    }));
    expect((await run('moore', 9, served)).summary).toMatch(/^20 MPI_Neighbor_alltoall ran the schedule torus$/m);
    expect((await run('moore', 9, other)).summary).toMatch(
      /^20 MPI_Neighbor_alltoall was left to the library: the plan has nothing/m,
    );
  });

  test('are dropped by all ranks if one has a place out of range', async () => {
    const { sets } = casesOf(TOPOLOGIES['an open grid'], ['direct']);
    const [variant] = sets[0].variants;
    variant.steps = Buffer.from(variant.steps, 'base64').fill(99, 13, 14).toString('base64');
    expect((await run('world', RANKS, { plan: planWith(RANKS, sets) })).summary).toMatch(
      /the runtime plan is cut short or damaged/,
    );
  });

  test('copy through MPI where a stand-in for CUDA calls all memory a device', async () => {
    const { file, sets } = casesOf(Object.values(TOPOLOGIES)[0], ['leader-scatter', 'aggregate', 'one-sided']);
    const cuda = compile(
      'cc',
      'libcuda.so.1',
      '-shared',
      '-fPIC',
      '-DALL_ON_DEVICE',
      'test/programs/runtime/gpu-runtime.c',
    );
    const { summary } = await run('neighbours', RANKS, {
      args: [file],
      plan: planWith(RANKS, sets, 'relay'),
      preload: [cuda],
    });
    expect(summary).toMatch(/ran the schedule leader-scatter/);
    expect(summary).toMatch(/_init ran the schedule direct: its data is in device memory/);
  });
});

describeRuntime('splace.h', (run) => {
  const halves = graphOf(
    6,
    completeEdges(6).filter(([source, target]) => source < 3 && target >= 3),
  );

  test('works without a plan, where each edge has its own message', async () => {
    expect((await run('extensions', 6)).stdout).toBe('crossing 8');
  });

  test('makes its persistent call by puts', async () => {
    const { summary } = await run('extensions', 6, {
      plan: planWith(6, setsFor(halves, costContextOf(inBlocks(6, 3)), 'one-sided,degree=2')),
    });
    expect(summary).toMatch(/^2 splace_neighbor_alltoallv_init ran the schedule one-sided,degree=2$/m);
  });

  test('sends 12 distinct values between two nodes where 18 are wanted', async () => {
    const { stdout, summary } = await run('extensions', 6, {
      plan: planWith(6, setsFor(halves, costContextOf(inBlocks(6, 3)), 'aggregate')),
    });
    expect(stdout).toBe(`crossing ${12 * 4}`);
    expect(summary).toMatch(/^2 splace_neighbor_alltoallv_init ran the schedule aggregate$/m);
  });
});
