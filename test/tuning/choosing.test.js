import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { makePlan } from '../../src/plan/make-plan.ts';
import { formatPlan } from '../../src/plan/plan.ts';
import { loadPlan } from '../../src/plan/plan-file.ts';
import { algorithmIn } from '../../src/tuning/mpich/selection-tree.ts';
import { isSafe, TUNERS, tunerOf } from '../../src/tuning/tuners.ts';
import { TUNED_COLLECTIVES, TUNER_NAMES } from '../../src/tuning/tuning.ts';
import { fileOf, splace, splaceJson } from '../helpers/index.js';
import { HOSTS, profileFile, ranksFrom, taperedFabric } from '../helpers/profiles.js';

const K = 1024;
const OPEN_MPI = 'openmpi 4.1.4';

/** Sixteen nodes in Slurm's order, four to a leaf. */
async function planFor(library, communicators, { perNode = 1, leafOf, ...tuning } = {}) {
  const patterns = Array.isArray(communicators)
    ? [profileFile(16 * perNode, communicators, { library })]
    : [communicators];
  const site = { fabric: await taperedFabric(leafOf), hosts: HOSTS, ranksPerNode: perNode, mpi: library.split(' ')[0] };
  return makePlan({ ...site, patterns, mapper: 'block', tuning });
}

const rulesFor = async (...given) => (await planFor(...given)).tuning?.rules;
const onWorld = (ranks, ...calls) => [{ members: ranksFrom(0, ranks), calls }];

describe('the choice of algorithms', () => {
  test("replaces Open MPI's broadcast, whose last round crosses every uplink, at the recorded size only", async () => {
    const { tuning, predicted } = await planFor(OPEN_MPI, onWorld(16, ['bcast', 100 * K]));
    const scope = { ranks: 16, areLeaders: false, from: 64 * K, upTo: 128 * K - 1 };
    expect(tuning).toEqual({ tuner: 'openmpi-4.1', rules: [{ collective: 'bcast', algorithm: 'knomial', scope }] });
    expect(predicted.tuned).toBeLessThan(0.85 * predicted.planned);
  });

  test('follows the cabling', async () => {
    const calls = onWorld(16, ['allgather', 64 * K]);
    expect(await rulesFor(OPEN_MPI, calls)).toEqual([{ collective: 'allgather', algorithm: 'ring' }]);
    expect(await rulesFor(OPEN_MPI, calls, { leafOf: (node) => node % 4 })).toBeUndefined();
  });

  test('weighs all calls that a choice without sizes would govern, and makes none from a description', async () => {
    const short = new Array(200).fill(['allgather', 8]);
    expect(await rulesFor(OPEN_MPI, onWorld(16, ['allgather', 64 * K], ...short))).toBeUndefined();
    expect(await rulesFor(OPEN_MPI, 'recursive-doubling,bytes=64K')).toBeUndefined();
    expect(await rulesFor('mpich 4.0.2', 'recursive-doubling,bytes=16K')).toMatchObject([
      { algorithm: 'ring', scope: { ranks: 16 } },
    ]);
  });

  test('makes no rule that another communicator of that size would lose by', async () => {
    const calls = [['allgather', 16 * K]];
    const dealt = { members: ranksFrom(0, 16).map((rank) => (rank % 4) * 4 + (rank >> 2)), calls };
    expect(await rulesFor('mpich 4.0.2', onWorld(16, ...calls))).toHaveLength(1);
    expect(await rulesFor('mpich 4.0.2', [...onWorld(16, ...calls), dealt])).toBeUndefined();
  });

  test('finds nothing to gain from a ring where all nodes hang off one switch', async () => {
    const patterns = [profileFile(16, onWorld(16, ['allgather', 16 * K]), { library: 'mpich 4.0.2' })];
    expect((await makePlan({ hosts: HOSTS, ranksPerNode: 1, patterns, tuning: {} })).tuning).toBeUndefined();
  });

  test('does not count the irregular forms, which have other algorithms', async () => {
    expect(await rulesFor('mpich 4.0.2', onWorld(16, ['allgatherv', 16 * K]))).toBeUndefined();
  });

  test("leaves alone what Open MPI 5's han takes", async () => {
    const calls = onWorld(32, ['allgather', 16 * K]);
    const flat = onWorld(16, ['bcast', 100 * K]);
    expect(await rulesFor('openmpi 5.0.7', flat)).toHaveLength(1);
    expect(await rulesFor('openmpi 5.0.7', calls, { perNode: 2 })).toBeUndefined();
    // Its sixteen leaders would follow a rule for sixteen ranks.
    const leaders = { members: ranksFrom(0, 16, 2), calls: flat[0].calls };
    expect(await rulesFor('openmpi 5.0.7', [leaders], { perNode: 2 })).toHaveLength(1);
    expect(await rulesFor('openmpi 5.0.7', [leaders, ...onWorld(32, ['bcast', 8])], { perNode: 2 })).toBeUndefined();
  });

  test('changes a reduction only under --reductions reorder, and among the leaders where MPICH has those', async () => {
    const calls = onWorld(32, ['allreduce', 256]);
    expect(await rulesFor('mpich 4.0.2', calls, { perNode: 2 })).toBeUndefined();
    expect(await rulesFor('mpich 4.0.2', calls, { perNode: 2, reductions: 'reorder' })).toEqual([
      {
        collective: 'allreduce',
        algorithm: 'recursive_doubling',
        scope: { ranks: 16, areLeaders: true, from: 256, upTo: 511 },
      },
    ]);
  });

  test.each([['library'], ['binomial']])('is not made under --algorithm %s', async (...algorithms) => {
    expect(await rulesFor(OPEN_MPI, onWorld(16, ['bcast', 100 * K]), { algorithms })).toBeUndefined();
  });

  test("goes by the defaults that are built into the program's MPICH", async () => {
    const libraryWith = (name) => ({
      tuner: 'mpich-4.0',
      tree: { 'collective=allgather': { 'comm_type=intra': { [`algorithm=MPIR_Allgather_intra_${name}`]: {} } } },
    });
    const rulesWith = (name) =>
      rulesFor('mpich 4.0.2', onWorld(16, ['allgather', 16 * K]), { library: libraryWith(name) });
    expect(await rulesWith('brucks')).toMatchObject([{ algorithm: 'ring' }]);
    expect(await rulesWith('ring')).toBeUndefined();
    expect(await rulesWith('osu_direct')).toBeUndefined();
  });

  test('gives only safe rules, which a stored plan keeps, for any calls', async () => {
    const call = fc.tuple(
      fc.constantFrom(...TUNED_COLLECTIVES),
      fc.integer({ min: 0, max: 22 }).map((bits) => 3 << bits),
    );
    const communicator = fc.record({
      members: fc.shuffledSubarray(ranksFrom(0, 32), { minLength: 2 }),
      calls: fc.array(call, { minLength: 1, maxLength: 4 }),
    });
    let tuned = 0;
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...TUNER_NAMES),
        fc.array(communicator, { minLength: 1, maxLength: 3 }),
        async (tuner, communicators) => {
          const plan = await planFor(tuner.replace('-', ' '), communicators, { perNode: 2, reductions: 'reorder' });
          if (plan.tuning === undefined) return;
          tuned++;
          expect(loadPlan(fileOf('plan.json', formatPlan(plan))).tuning).toEqual(plan.tuning);
        },
      ),
      { numRuns: 40 },
    );
    expect(tuned).toBeGreaterThan(5);
  });

  test('is not made for versions whose defaults are not known', () => {
    const tuners = ['openmpi 4.0.7', 'openmpi 6.0.0', 'mpich 3.4.3', 'mpich 4.2.1', 'mvapich 2.3.7'].map((text) => {
      const [name, version] = text.split(' ');
      return tunerOf({ name, version });
    });
    expect(tuners).toEqual([undefined, undefined, undefined, 'mpich-4.1', undefined]);
  });
});

describe('a rule', () => {
  const scope = { ranks: 6, areLeaders: false, from: 64, upTo: 127 };
  const knomial = { collective: 'bcast', algorithm: 'knomial', scope };

  test.each([
    ['a barred algorithm', 'openmpi-4.1', [{ collective: 'allreduce', algorithm: 'ring', scope }]],
    ['an algorithm of a later version', 'mpich-4.0', [{ collective: 'allreduce', algorithm: 'ring', scope }]],
    ['doubling on six ranks', 'mpich-4.0', [{ collective: 'allgather', algorithm: 'recursive_doubling', scope }]],
    ['sizes for a gather', 'openmpi-4.1', [{ collective: 'gather', algorithm: 'binomial', scope }]],
    ['sizes that overlap', 'openmpi-4.1', [knomial, { ...knomial, algorithm: 'pipeline' }]],
  ])('with %s is refused in a stored plan', async (_, tuner, rules) => {
    const plan = await makePlan({ nodes: 1, ranks: 6 });
    expect(isSafe({ tuner: 'openmpi-4.1', rules: [knomial] })).toBe(true);
    const file = fileOf('plan.json', formatPlan({ ...plan, tuning: { tuner, rules } }));
    expect(() => loadPlan(file)).toThrow(/not one that splace makes/);
  });

  test("never makes MPICH's file end with a page, after which MPICH would read on", () => {
    const rule = { collective: 'bcast', algorithm: 'binomial', scope };
    const textWith = (padding) => {
      const tree = {
        'collective=bcast': { 'comm_type=intra': { 'algorithm=MPIR_Bcast_intra_smp': {} } },
        ['x'.repeat(padding)]: {},
      };
      return TUNERS['mpich-4.0'].encode([rule], tree).file.text;
    };
    const text = textWith(1 + 4096 - textWith(1).length);
    expect(text.length).toBe(4097);
    const communicator = { ranks: 6, hierarchy: 'flat' };
    const taken = [63, 64, 127, 128].map((bytes) => algorithmIn(JSON.parse(text), 'bcast', communicator, bytes));
    expect(taken).toEqual(['smp', 'binomial', 'binomial', 'smp']);
  });
});

describe('splace schedule', () => {
  const options = (library) => {
    const leaves = [0, 1, 2, 3].map((leaf) => `SwitchName=l${leaf} Nodes=${HOSTS.slice(4 * leaf, 4 * leaf + 4)}\n`);
    const topology = fileOf('topology.conf', `${leaves.join('')}SwitchName=top Switches=l[0-3]\n`);
    const profile = profileFile(16, onWorld(16, ['bcast', 100 * K]), { library });
    return ['--topology', topology, '--pattern', profile, '-N16', '--mapper', 'block'];
  };

  test("shows the library's algorithms beside the schedules", async () => {
    const words = ['schedule', '--collective', 'bcast', ...options(OPEN_MPI)];
    const [{ stdout }, { tuning, candidates }] = await Promise.all([splace(words), splaceJson(words)]);
    expect(stdout).toMatch(/^library: binomial \(default\) +4 /m);
    expect(stdout).toMatch(/^library: scatter_allgather_ring \(unsafe\) /m);
    expect(stdout).toMatch(/openmpi-4.1: knomial is clearly faster than the default$/);
    expect(tuning.candidates.find(({ isDefault }) => isDefault).seconds).toBe(candidates[0].seconds);
  });

  test('and splace plan names the choice', async () => {
    const { stdout } = await splace(['plan', '--algorithm', 'auto', ...options(OPEN_MPI)]);
    expect(stdout).toContain('Tuning for openmpi-4.1: knomial for bcast on 16 ranks');
  });
});
