import { expect, test } from 'vitest';
import { loadProfile } from '../../src/pattern/profile/read.ts';
import { REDUCTION_NAMES } from '../../src/schedule/names.ts';
import { describeRuntime } from '../helpers/mpi.js';
import { costContextOf, planWith, REDUCTION_ALGORITHMS, randomCases, reductionSets } from '../helpers/schedules.js';

describeRuntime('schedules for reductions', (run) => {
  test("equal the library's own result by every algorithm, on random counts, types, operations and placements", async () => {
    const { cases, file } = randomCases(7, REDUCTION_ALGORITHMS, reductionSets, REDUCTION_NAMES);
    const sets = cases.flatMap(({ sets }) => sets);
    const { summary } = await run('reductions', 7, {
      args: [file],
      plan: planWith(7, sets, 'relay', [], 'reorder'),
    });
    expect(summary.match(/library: .*/g).filter((cause) => !cause.includes('does not commute'))).toEqual([]);
    for (const { algorithm, names } of cases) {
      const ran = (call) => new RegExp(`MPI_${call}(_block)? ran the schedule ${algorithm}$`, 'mi');
      for (const name of names.map((word) => word.replace('-', '_')))
        for (const call of [name, `I${name}`]) expect(summary).toMatch(ran(call));
    }
    // In rank order it serves all seven kinds, the one that does not commute included.
    expect(summary).toContain('7 MPI_Allreduce ran the schedule rabenseifner,in-order\n');
  });

  const ring = reductionSets(costContextOf([0, 1, 0, 1]), 'ring').map((set) => ({ ...set, isForced: false }));
  const bits = (reductions) => run('bits', 4, { plan: reductions && planWith(4, ring, 'direct', [], reductions) });

  test('change the last bits only when allowed to, and then alike in all ranks and all runs', async () => {
    const plain = await bits();
    const [digest, total, ...errors] = plain.stdout.split('\n');
    expect(total).toBe('total 4 4 4 4');
    expect(errors.filter((line) => line.endsWith(' 0'))).toEqual([]);

    const kept = await bits('library');
    expect(kept.stdout).toBe(plain.stdout);
    expect(kept.summary).toMatch(/^30 MPI_Allreduce was left to the library: .* only --reductions reorder/m);
    expect(kept.summary).toContain('1 MPI_Allreduce ran the schedule ring\n');
    const recorded = loadProfile(kept.profile).collectives.filter(({ operation }) => operation === 'allreduce');
    expect(recorded.map(({ arithmetic, calls }) => `${calls} ${arithmetic}`).sort()).toEqual(['1 exact', '30 rounded']);

    const reordered = await bits('reorder');
    const [other, ...rest] = reordered.stdout.split('\n');
    expect(other).toMatch(/^digest (\d+) \1 \1 \1$/);
    expect(other).not.toBe(digest);
    expect(rest).toEqual([total, ...errors]);
    expect(reordered.summary).toContain('31 MPI_Allreduce ran the schedule ring\n');
    expect((await bits('reorder')).stdout).toBe(reordered.stdout);
  });
});
