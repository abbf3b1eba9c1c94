import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { makePlan } from '../../src/plan/make-plan.ts';
import { formatPlan } from '../../src/plan/plan.ts';
import { loadPlan } from '../../src/plan/plan-file.ts';
import { rangesOf } from '../../src/schedule/choose/choose.ts';
import { DEFAULT_CONSTANTS } from '../../src/schedule/choose/constants.ts';
import { ScheduleChooser } from '../../src/schedule/choose/schedule-chooser.ts';
import { jobsOf } from '../../src/schedule/jobs.ts';
import { fileOf, folderOf, SMALL_FLAGS, splace, splaceJson } from '../helpers/index.js';
import { completeEdges, costContextOf, graphOf, inBlocks } from '../helpers/schedules.js';

const chooserOf = (graph, context) =>
  new ScheduleChooser(jobsOf([{ graph: () => graph }], context).find(({ name }) => name === 'neighbor-alltoall'));

describe('the cost model', () => {
  const { overhead, socketLatency, networkLatency, switchLatency, injectionBandwidth, copyBandwidth } =
    DEFAULT_CONSTANTS;
  const micro = (edges, nodes, bytes, algorithm = 'direct') =>
    1e6 * chooserOf(graphOf(nodes.length, edges), costContextOf(nodes)).price(algorithm).seconds(bytes, true);

  test('charges a small message its overheads and the latency of its level', () => {
    const swap = completeEdges(2);
    expect(micro(swap, [0, 0], 0)).toBeCloseTo(1e6 * (2 * overhead + socketLatency));
    expect(micro(swap, [0, 1], 0)).toBeCloseTo(1e6 * (2 * overhead + networkLatency));
    expect(micro(swap, [0, 4], 0)).toBeCloseTo(1e6 * (2 * overhead + networkLatency + 2 * switchLatency));
  });

  test("makes large messages share a node's adapter and a leaf's uplink", () => {
    const across = [0, 1, 2].map((rank) => [rank, rank + 3]);
    const inTransfers = (nodes) => Math.round(micro(across, nodes, 1e9) / (1e15 / injectionBandwidth));
    expect(
      [
        [0, 0, 0, 1, 2, 3],
        [0, 1, 4, 2, 3, 5],
        [0, 1, 2, 4, 5, 6],
      ].map(inTransfers),
    ).toEqual([3, 1, 3]);
  });

  test('charges a rank for the receives that each message has to pass', () => {
    const fanIn = Array.from({ length: 200 }, (_, rank) => [rank + 1, 0]);
    const matching = ((200 * 199) / 4) * DEFAULT_CONSTANTS.matchLatency;
    expect(micro(fanIn, inBlocks(201, 201), 0)).toBeCloseTo(1e6 * (200 * overhead + matching + socketLatency));
  });

  test('charges for packing and unpacking', () => {
    const twice = [
      [0, 1],
      [0, 1],
    ];
    expect(micro(twice, [0, 1], 1e9, 'aggregate') - micro(twice, [0, 1], 1e9)).toBeCloseTo(
      (2 * 1e15) / copyBandwidth,
      -1,
    );
  });
});

describe('choosing', () => {
  test('finds the sizes at which the winner changes, and keeps the library unless it is clearly beaten', () => {
    const offers = [
      { algorithm: 'few', seconds: (bytes) => 10 + 3 * bytes },
      { algorithm: 'some', seconds: (bytes) => 311 + 1.85 * bytes },
    ];
    expect(rangesOf(offers, (bytes) => 1000 + bytes)).toEqual([
      { upTo: 261, algorithm: 'few' },
      { upTo: 538, algorithm: 'some' },
      { algorithm: 'library' },
    ]);
    expect(rangesOf([{ algorithm: 'close', seconds: () => 0.9 }], () => 1)).toEqual([{ algorithm: 'library' }]);
  });

  test('gives blocks of unknown size a schedule only where a profile shows them small, and none that packs on a GPU', () => {
    const irregular = (...calls) => {
      const { job } = chooserOf(graphOf(128, completeEdges(128)), costContextOf(inBlocks(128, 8)));
      return new ScheduleChooser({ ...job, calls }).decide(['auto']).irregular;
    };
    const small = { isRegular: false, bytes: 80, calls: 10 };
    expect([irregular(), irregular({ ...small, bytes: 1e7 }), irregular({ ...small, onGpu: true })]).toEqual([
      'library',
      'library',
      'library',
    ]);
    expect(irregular(small)).not.toBe('library');
  });

  test('survives in a stored plan, and an altered schedule is refused', async () => {
    const plan = await makePlan({
      patterns: ['stencil:4x4x4,points=27,periodic'],
      ranksPerNode: 8,
      schedules: { called: ['neighbor-allgather', 'neighbor-alltoall'] },
    });
    expect(plan.schedules.map(({ ranges }) => ranges.at(-1).algorithm)).toEqual(['library', 'library']);
    expect(loadPlan(fileOf('plan', formatPlan(plan)))).toEqual(plan);
    expect(() => loadPlan(fileOf('plan', formatPlan(plan).replace(/("steps":".{40})./, '$1+')))).toThrow(
      /is not as it was when it was checked/,
    );
  });
});

describe('splace schedule', () => {
  const MOORE = '--collective neighbor-alltoall --ntasks-per-node 8 --pattern stencil:4x4x4,points=27,periodic'.split(
    ' ',
  );
  const schedule = (...more) => ['schedule', ...SMALL_FLAGS, ...MOORE, ...more];

  test('prints the figures of one algorithm', async () => {
    expect(await splaceJson(schedule('--algorithm', 'torus'))).toMatchObject({
      messages: 384,
      offNodeMessages: 192,
      rounds: 6,
      verified: true,
    });
  });

  test('compares all candidates, with the sizes at which they win', async () => {
    const { stdout } = await splace(schedule('--bytes', '64'));
    expect(stdout).toMatch(/^direct +1 +448 \/ 28.0 KiB .* us$/m);
    expect(stdout).toMatch(/^torus \* +6 /m);
    expect(stdout).toMatch(/^By size of block: torus up to \d.*, then library$/m);
  });

  test('prices by measured costs', async () => {
    const costs = fileOf(
      'costs.json',
      JSON.stringify({ format: 'splace-costs', version: 1, constants: { overhead: 1e-12 } }),
    );
    expect(await splaceJson(schedule('--bytes', '64', '--costs', costs))).toMatchObject({
      algorithm: 'library',
      messages: 26 * 64,
    });
  });

  test.each([
    [['--algorithm', 'quick'], /there is no algorithm "quick"\n.*torus-direct/],
    [['--algorithm', 'friends,k=1'], /k must be from 2 to 16/],
    [['--algorithm', 'torus,fast'], /"fast" means nothing here/],
    [['--algorithm', 'leader-scatter'], /leader-scatter cannot do neighbor-alltoall/],
    [['--bytes', 'many'], /bytes must be a size/],
    [
      ['--costs', fileOf('costs', '{"format":"splace-costs","version":1,"constants":{"overhead":-1}}')],
      /costs: constants.overhead/,
    ],
    [['--costs', join(folderOf(), 'absent')], /cannot read/],
  ])('refuses %j', async (words, message) => {
    expect(await splace(schedule(...words))).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(message) });
  });
});
