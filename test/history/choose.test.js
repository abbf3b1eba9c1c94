import { describe, expect, test } from 'vitest';
import { predictionsOf } from '../../src/history/choices.ts';
import { choose } from '../../src/history/choose.ts';
import { likeWithLike } from '../../src/history/past-run.ts';
import { describeTime } from '../../src/history/wording.ts';
import { Random } from '../../src/support/random.ts';

const SEEDS = Array.from({ length: 100 }, (_, seed) => seed + 1);
const candidatesOf = (table, scale = () => 1) =>
  Object.entries(table).map(([choice, [predicted, truth]]) => {
    const factor = scale(choice);
    return { choices: [choice], predicted: predicted * factor, truth: truth * factor };
  });

function runOf({ choices }, inMpi, { hosts = 'n[1-4]', volume = 1, library = 'mpich 4', among } = {}) {
  const predicted = among ? predictionsOf(among) : { 'slurm-order': 1, plan: 0.5 };
  return {
    kind: 'run',
    choices,
    predicted,
    hosts,
    setup: 's',
    measured: { inMpi, elapsed: 2 * inMpi, volume, library },
  };
}

/** The choice of each of `count` runs. `table` has each choice's predicted and true time; a true 1 is 100 s in MPI. */
function play(table, { seed = 1, count = 36, noise = 0.03, lengths = false, nodes = false } = {}) {
  const stream = new Random(seed);
  const random = () => stream.fraction();
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const entries = [];
  for (let run = 0; run < count; run++) {
    const hosts = nodes ? `allocation${run}` : 'n[1-4]';
    // Scattered nodes slow every choice, and Slurm's order most.
    const scatter = nodes ? 1 + random() / 2 : 1;
    const candidates = candidatesOf(table, (choice) => scatter ** (choice === 'slurm-order' ? 1 : 0.8));
    const { candidate } = run === 0 ? { candidate: candidates[0] } : choose({ candidates, hosts, entries });
    const volume = lengths ? 2 ** (2 * random() - 1) : 1;
    entries.push(
      runOf(candidate, 100 * volume * candidate.truth * Math.exp(noise * normal()), {
        hosts,
        volume,
        among: candidates,
      }),
    );
  }
  return entries.map(({ choices }) => choices[0]);
}

const shareOfSeeds = (holds) => SEEDS.filter(holds).length / SEEDS.length;
const changesIn = (choices) => choices.filter((choice, run) => run > 0 && choice !== choices[run - 1]).length;

const WORLDS = {
  'the prediction is right': [{ 'slurm-order': [1, 1], 'switch-order': [0.7, 0.75], plan: [0.4, 0.5] }, 'plan'],
  'the plan loses': [{ 'slurm-order': [1, 1], plan: [0.6, 1.5] }, 'slurm-order'],
  'the plan loses a little': [{ 'slurm-order': [1, 1], plan: [0.6, 1.12] }, 'slurm-order'],
  'switch order beats a plan that also gains': [
    { 'slurm-order': [1, 1], 'switch-order': [0.8, 0.5], plan: [0.5, 0.7] },
    'switch-order',
  ],
  'only the schedules lose': [{ 'slurm-order': [1, 1], plan: [0.7, 0.7], 'plan+schedules': [0.5, 1.2] }, 'plan'],
  'only the placement loses': [
    { 'slurm-order': [1, 1], 'slurm-order+schedules': [0.8, 0.7], plan: [0.7, 1.4], 'plan+schedules': [0.5, 1.1] },
    'slurm-order+schedules',
  ],
};

describe.each([
  ['alike', {}],
  ['of many lengths', { lengths: true }],
  ['of many lengths, on other nodes each time', { lengths: true, nodes: true }],
  ['twice as noisy', { noise: 0.06 }],
])('with runs that are %s', (_, options) => {
  test.each(Object.entries(WORLDS))('the choice settles on the true best where %s', (_, [table, best]) => {
    const settles = (seed) =>
      play(table, { ...options, seed })
        .slice(-15)
        .every((choice) => choice === best);
    expect(shareOfSeeds(settles)).toBeGreaterThanOrEqual(0.95);
  });

  test('the choice does not flap between equals', () => {
    const table = { 'slurm-order': [1, 1], 'switch-order': [0.8, 1], plan: [0.7, 1] };
    const changes = SEEDS.map((seed) => changesIn(play(table, { ...options, seed, count: 50 }).slice(20)));
    expect(changes.filter((count) => count === 0).length / SEEDS.length).toBeGreaterThanOrEqual(0.9);
    expect(Math.max(...changes)).toBeLessThanOrEqual(3);
  });
});

test('a plan that loses clearly runs once', () => {
  const [table] = WORLDS['the plan loses'];
  expect(shareOfSeeds((seed) => play(table, { seed }).filter((choice) => choice === 'plan').length === 1)).toBe(1);
});

test('a plan that wins is confirmed before a run is spent on anything predicted to be slower', () => {
  expect(play(WORLDS['the prediction is right'][0], { count: 7 })).toEqual([
    ...['slurm-order', 'plan', 'plan', 'plan'],
    ...['switch-order', 'plan', 'plan'],
  ]);
});

describe('one choice', () => {
  const [slurm, plan] = candidatesOf({ 'slurm-order': [1, 1], plan: [0.5, 1] });
  const next = (entries, more) => choose({ candidates: [slurm, plan], hosts: 'n[1-4]', entries, ...more });
  const lost = [runOf(slurm, 100), runOf(plan, 150)];

  test("stays in Slurm's order unless a gain is predicted, for the traffic and for the whole run", () => {
    const entries = [runOf(slurm, 100)];
    expect(next(entries).candidate).toBe(plan);
    expect(next(entries, { candidates: [slurm, { ...plan, predicted: 0.99 }] })).toMatchObject({ reason: 'no-gain' });
    expect(next(entries, { shareInMpi: 0.01 })).toMatchObject({ candidate: slurm, reason: 'no-gain' });
  });

  test("times Slurm's order once where only the plan has run", () => {
    expect(next([]).candidate).toBe(plan);
    expect(next([runOf(plan, 50)])).toMatchObject({ candidate: slurm, reason: 'baseline' });
  });

  test('does not take a longer run for a slower one', () => {
    expect(next([runOf(slurm, 100), runOf(plan, 500, { volume: 10 })]).candidate).toBe(plan);
  });

  test('does not believe differences between runs of a few milliseconds', () => {
    const { candidate, standings } = next([runOf(slurm, 0.01), runOf(plan, 0.03)]);
    expect([candidate, standings.dropped.size]).toEqual([plan, 0]);
  });

  test('does believe a second against a few milliseconds', () => {
    expect(next([runOf(slurm, 0.004), runOf(plan, 1)]).standings.dropped.has(plan)).toBe(true);
  });

  test('tries a dropped plan again on nodes where it is predicted to do far better, and on no others', () => {
    expect(next(lost, { hosts: 'n[5-8]' }).candidate).toBe(slurm);
    const candidates = [{ ...slurm, predicted: 4 }, plan];
    expect(next(lost, { hosts: 'n[1,5,9,13]', candidates }).candidate).toBe(plan);
  });

  test('forgets what was measured under another MPI, setup or profile', () => {
    const upgraded = runOf(slurm, 100, { library: 'mpich 5' });
    expect(likeWithLike([...lost, upgraded], { setup: 's' })).toEqual([upgraded]);
    expect(likeWithLike(lost, { setup: 's' })).toEqual(lost);
    expect(likeWithLike(lost, { setup: 't' })).toEqual([]);
    expect(likeWithLike(lost, { setup: 's', profileMadeBy: 'later' })).toEqual([]);
  });

  test('passes over a candidate that keeps leaving no measurement, for a while', () => {
    const failed = { ...runOf(plan, 1), measured: undefined };
    expect(next([runOf(slurm, 100), failed]).candidate).toBe(plan);
    expect(next([runOf(slurm, 100), failed, failed]).candidate).toBe(slurm);
    expect(next([failed, failed, ...new Array(9).fill(runOf(slurm, 100))]).candidate).toBe(plan);
  });

  test('follows a comparison on its nodes, whatever the times in MPI say', () => {
    const comparison = { kind: 'comparison', hosts: 'n[1-4]', winner: ['plan'], compared: ['slurm-order', 'plan'] };
    expect(next([...lost, { ...comparison, slower: [] }, runOf(plan, 150)]).candidate).toBe(plan);
  });

  test.each([
    [50, "the run took 120 s, with 50% in MPI; 50.0 s faster than Slurm's order"],
    [103, "the run took 120 s, with 50% in MPI; no clear difference from Slurm's order"],
    [150, "the run took 120 s, with 50% in MPI; 50.0 s slower than Slurm's order"],
  ])('is summed up truly after %d s in MPI against 100', (inMpi, line) => {
    const run = runOf(plan, inMpi);
    const { standings } = next([runOf(slurm, 100), run]);
    expect(describeTime(120, run.measured, { standings, candidate: plan })).toBe(line);
  });
});

test('a job that spends little time in MPI is told that placement cannot help much', () => {
  expect(describeTime(9, { elapsed: 8, inMpi: 0.24 })).toBe(
    'the run took 9.00 s, with 3% in MPI, so placement cannot help much',
  );
});
