import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { makePlan, scorePlacement } from '../../src/plan/make-plan.ts';
import { weighPhases } from '../../src/plan/phase-weights.ts';
import { formatPlan, hostsOf } from '../../src/plan/plan.ts';
import { loadPlan } from '../../src/plan/plan-file.ts';
import { summarisePlan } from '../../src/report/plan-summary.ts';
import { judgePlan } from '../../src/report/verdict.ts';
import { tally } from '../../src/support/arrays.ts';
import { fileOf } from '../helpers/index.js';
import { HOSTS, profileFile, ranksFrom, taperedFabric } from '../helpers/profiles.js';

const [fabric, dealtFabric] = [await taperedFabric(), await taperedFabric((node) => node % 4)];
const WORLD = ranksFrom(0, 16);
const plan = (profile, more) => makePlan({ fabric, hosts: HOSTS, patterns: [profile], ...more });

/** Each fourth rank serves the three before it, and then the servers exchange among themselves. */
const SERVERS = ranksFrom(3, 4, 4);
const CLIENTS = WORLD.filter((rank) => !SERVERS.includes(rank));
const SERVED = [
  {
    members: WORLD,
    sends: CLIENTS.flatMap((rank) => [
      [rank, rank | 3, 1000],
      [rank | 3, rank, 1000],
    ]),
  },
  { members: SERVERS, calls: [['alltoall', 5000]] },
  { members: CLIENTS, sends: CLIENTS.map((rank, index) => [rank, CLIENTS[(index + 3) % 12], 3000]) },
];

describe('the predicted time', () => {
  test('is the busiest link for a description, and for patterns that are summed', async () => {
    const profile = profileFile(16, SERVED);
    for (const patterns of [['stencil:4x4'], [profile, profile], [profile, 'ring'], [`${profile},structure`]]) {
      const { predicted, metrics } = await plan(undefined, { patterns });
      expect(predicted).toEqual({ default: metrics.default.busiestLink, planned: metrics.planned.busiestLink });
    }
    expect((await plan(undefined, { patterns: [] })).predicted).toBeUndefined();
  });

  test("adds up each phase's busiest link, leaves the metrics to the sum, and survives in a stored plan", async () => {
    const made = await plan(profileFile(16, SERVED), { mapper: 'block' });
    expect(made.predicted).toEqual({ default: 3000 + 15_000 + 9000, planned: 27_000, phases: 3 });
    expect(made.metrics.planned.busiestLink).toBe(15_000 + 9000);
    expect(loadPlan(fileOf('plan', formatPlan(made)))).toEqual(made);
  });

  test('is the same for one placement whatever the mapper and the nodes of the job', async () => {
    const timed = [2, 4].map((seconds, phase) => ({ members: [0, 1, 2, 3], seconds, sends: [[phase, 3, 1000]] }));
    const profile = profileFile(4, timed);
    const [here, there] = [HOSTS.slice(0, 4), HOSTS.slice(8, 12)];
    const scored = await scorePlacement(there.toReversed(), { fabric, patterns: [profile] });
    expect((await plan(profile, { hosts: here, mapper: 'by-switch' })).predicted.planned).toBe(1000 + 2000);
    expect(scored.predicted.planned).toBe(1000 + 2000);
  });

  test('takes no weights from a run on another fabric', async () => {
    const timed = [2, 4].map((seconds, phase) => ({ members: [0, 1, 2, 3], seconds, sends: [[phase, 3, 1000]] }));
    const elsewhere = profileFile(4, timed, { hostOf: (rank) => `other${rank}` });
    expect((await plan(elsewhere, { hosts: HOSTS.slice(0, 4) })).predicted.default).toBe(2000);
  });

  test('weighs a phase by its pace, unless that is too slow for transfer', () => {
    const paced = (seconds) => ({ seconds, busiestLink: 1 });
    const phases = [{ seconds: 100, busiestLink: 100 }, ...[1.5, 0.75, 0.01, 50, 0].map(paced)];
    expect(weighPhases(phases)).toEqual([1, 1.5, 0.75, 0.5, 1, 1]);
  });

  test('shows a gain from schedules alone, against the library that the profile or the request names', async () => {
    const broadcast = [{ members: WORLD, calls: [['bcast', 600_000]] }];
    const request = { mapper: 'block', schedules: {} };
    const named = await plan(profileFile(16, broadcast, { library: 'openmpi 4.1.4' }), { ...request, mpi: 'mpich' });
    const unnamed = profileFile(16, broadcast, { version: 1 });
    // Open MPI's tree leaves the root's leaf eight times. MPICH's root scatters 15 sixteenths, and passes on as many.
    expect(named.predicted.planned).toBe(8 * 600_000);
    expect(named.predicted.scheduled).toBeLessThan(named.predicted.planned / 2);
    expect((await plan(unnamed, { ...request, mpi: 'openmpi' })).predicted).toEqual(named.predicted);
    expect((await plan(unnamed, request)).predicted.planned).toBe((2 * 15 * 600_000) / 16);
  });

  test('takes a pipeline for long broadcasts, if there are few roots to build it for', async () => {
    const longest = async (calls) => {
      const profile = profileFile(48, [{ members: ranksFrom(0, 48), calls }], { library: 'openmpi 4.1.4' });
      return (await plan(profile, { mapper: 'block', schedules: {} })).schedules[0].ranges.at(-1).algorithm;
    };
    expect(await longest([['bcast', 2 ** 22]])).toMatch(/^pipeline/);
    expect(await longest([['bcast', 2 ** 10]])).not.toMatch(/^pipeline/);
    expect(await longest(ranksFrom(0, 22).map((root) => ['bcast', 2 ** 22, root]))).not.toMatch(/^pipeline/);
  });

  test("follows a library's leaders to where the placement puts them", async () => {
    const profile = profileFile(8, [{ members: ranksFrom(0, 8), calls: [['allreduce', 8]] }], { library: 'mpich 4.0' });
    const { metrics, predicted } = await plan(profile, { hosts: HOSTS.slice(0, 2), mapper: 'cyclic' });
    expect([metrics.planned.offNodeBytes, predicted.planned]).toEqual([16, 8]);
  });
});

describe('auto on a profile with phases', () => {
  test.each([1, 2])('of version %i finds less time than the best plan for the sum', async (version) => {
    const profile = profileFile(16, SERVED, { version });
    const forSum = await plan(undefined, { fabric: dealtFabric, patterns: [profile, 'ring,bytes=1'] });
    const scored = await scorePlacement(hostsOf(forSum), { fabric: dealtFabric, patterns: [profile] });
    const { predicted, metrics } = await plan(profile, { fabric: dealtFabric });
    expect(predicted.planned).toBeLessThan(0.9 * scored.predicted.planned);
    expect(metrics.planned.busiestLink).toBeGreaterThan(scored.metrics.planned.busiestLink);
  });

  test('orders whole nodes for their time too', async () => {
    const { predicted } = await plan(profileFile(16, SERVED), { fabric: dealtFabric, keepBlocks: true });
    expect(predicted.planned).toBeLessThanOrEqual(27_000);
    expect(predicted.default).toBeGreaterThan(27_000);
  });

  test('calls a placement worse that lightens the busiest link and slows the phases', async () => {
    const profile = profileFile(16, SERVED);
    const forSum = await plan(undefined, { patterns: [profile, 'ring,bytes=1'] });
    const scored = await scorePlacement(hostsOf(forSum), { fabric, patterns: [profile] });
    expect(judgePlan({ ...scored, predicted: undefined }).tone).toBe('good');
    expect(judgePlan(scored)).toMatchObject({ tone: 'bad', reason: expect.stringMatching(/take \d+% more time/) });
    expect(summarisePlan(scored).join('\n')).toMatch(/^Time over 3 phases +100% +1\d\d% +\+\d+%$/m);
  });

  test('fills every slot, keeps rank 0 first, never loses to blocks, and repeats itself', async () => {
    const communicator = fc.record({
      picks: fc.array(fc.nat(), { minLength: 2, maxLength: 12 }),
      operation: fc.constantFrom('alltoall', 'allreduce', 'bcast', 'allgather'),
      bytes: fc.integer({ min: 8, max: 2 ** 24 }),
      seconds: fc.nat(9),
    });
    const job = fc.record({
      ranksPerNode: fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 2, maxLength: 9 }),
      drawn: fc.array(communicator, { minLength: 2, maxLength: 5 }),
      library: fc.constantFrom('mpich 4.0', 'openmpi 4.1', 'openmpi 5.0'),
      keepBlocks: fc.boolean(),
    });
    const holds = async ({ ranksPerNode, drawn, library, keepBlocks }) => {
      const ranks = ranksPerNode.reduce((a, b) => a + b);
      const communicators = drawn.map(({ picks, operation, bytes, seconds }) => ({
        members: [...new Set(picks.map((pick) => pick % ranks))],
        calls: [[operation, bytes]],
        seconds,
      }));
      const hosts = HOSTS.slice(0, ranksPerNode.length);
      const request = { fabric: dealtFabric, hosts, ranksPerNode, keepBlocks, effort: 'low' };
      const profile = profileFile(ranks, communicators, { library });
      const made = await plan(profile, request);
      const counts = tally(hostsOf(made));
      expect(hosts.map((host) => counts.get(host))).toEqual(ranksPerNode);
      expect(made.ranks[0].host).toBe(hosts[0]);
      expect(made.predicted.planned).toBeLessThanOrEqual(made.predicted.default * (1 + 1e-9));
      expect(await plan(profile, request)).toEqual(made);
    };
    await fc.assert(fc.asyncProperty(job, holds), { numRuns: 20 });
  });
});
