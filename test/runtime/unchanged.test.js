import { describe, expect, test } from 'vitest';
import { encodeRuntimePlan } from '../../src/libsplace/files/runtime-plan.ts';
import { compile, fileOf, folderOf } from '../helpers/index.js';
import { buildRuntime, describeRuntime, mpiexec, runtimePlan } from '../helpers/mpi.js';
import { costContextOf, denseSets, planWith } from '../helpers/schedules.js';

const ALGORITHMS = { bcast: 'binomial', allgather: 'ring', alltoall: 'linear' };
const setsOn = (nodes) =>
  Object.entries(ALGORITHMS).flatMap(([name, algorithm]) =>
    denseSets(costContextOf(nodes), algorithm).filter(({ collective }) => collective === name),
  );
const scheduled = (nodes) => planWith(nodes.length, setsOn(nodes), 'direct');
const RENUMBERED = runtimePlan('aabb', { plays: [2, 0, 3, 1] });
const hasMetFortran = new Set();

describeRuntime('a correct program notices nothing', (run, mpi) => {
  const runCase = (name, ranks, plan) => run('unchanged', ranks, { args: [name], plan });

  test("when it completes a schedule's request together with others", async () => {
    const { summary } = await runCase('requests', 4, scheduled([0, 0, 1, 1]));
    expect(summary).toMatch(/^9 MPI_Ialltoall ran the schedule linear$/m);
  });

  test('when it holds more than half of all communicators', async () => {
    const { summary } = await runCase('communicators', 2, scheduled([0, 1]));
    expect(summary).toMatch(/^32 MPI_Bcast ran the schedule binomial$/m);
    expect(summary).toMatch(/^1069 MPI_Bcast was left to the library: libsplace has no communicator/m);
  });

  test("and a wrong one gets the library's errors", async () => {
    const own = await runCase('arguments', 2);
    const { stdout, summary } = await runCase('arguments', 2, scheduled([0, 1]));
    expect(own.stdout).toMatch(/^count [1-9].*^truncated fails [1-9]\d*\nsound 0$/ms);
    expect(stdout).toBe(own.stdout);
    expect(summary).toMatch(/^2 MPI_Bcast ran the schedule binomial$/m);
  });

  test.each(['callbacks', 'handlers', 'session'])('of a renumbered world in its %s', async (name) => {
    expect((await runCase(name, 4, RENUMBERED)).summary).toMatch(/was renumbered/);
  });

  test('and is served in full when it only imports MPI_Session_init', async () => {
    const ranks = new Array(4).fill({});
    const plan = encodeRuntimePlan(
      { nodes: [], ranks, patterns: [], schedules: setsOn([0, 0, 1, 1]) },
      { plays: [2, 0, 3, 1] },
    );
    const { stdout, summary } = await run('session-import', 4, { plan });
    expect(stdout).toBe('processes 1 3 0 2');
    expect(summary).toMatch(/^1 MPI_Bcast ran the schedule binomial$/m);
  });

  test.each([
    ['map-first', /has asked MPI_Cart_map/],
    ['map-last', /a 2x3 grid was reordered/],
  ])('when it asks for its rank in a grid (%s)', async (name, event) => {
    expect((await runCase(name, 6, runtimePlan('aabbcc'))).summary).toMatch(event);
  });

  // Once for each MPI, since the bindings for Fortran are not sanitized.
  describe.skipIf(hasMetFortran.has(mpi) || !hasMetFortran.add(mpi))('in two languages', () => {
    const CALLBACKS = 'test/programs/runtime/callbacks.F90';
    const fortran = (name, ...words) => compile(`mpif90.${mpi}`, name, '-w', `-D${mpi}`, `-J${folderOf()}`, ...words);
    async function expectRenumbered(program) {
      const preloaded = `LD_PRELOAD=${await buildRuntime(`mpicc.${mpi}`)}:${process.env.LD_PRELOAD}`;
      const env = { SPLACE_RUNTIME_PLAN: fileOf('plan', RENUMBERED), SPLACE_SUMMARY: '/dev/stdout' };
      expect((await mpiexec(mpi, 4, ['env', preloaded, program], { env })).stdout).toMatch(/\trenumbered/);
    }

    test('when Fortran reads an attribute that C has set on a renumbered world', async () => {
      const object = compile(`mpicc.${mpi}`, 'attribute.o', '-c', 'test/programs/runtime/attribute.c');
      await expectRenumbered(fortran('attribute', object, 'test/programs/runtime/attribute.f90'));
    });

    test.each([
      ['mpi', []],
      ['mpi_f08', ['-DF08']],
    ])('when it sets an attribute and an error handler on a renumbered world with %s', async (_, flags) => {
      await expectRenumbered(fortran('callbacks', '-DMAIN', ...flags, CALLBACKS));
    });

    test('when a private module does so, which rules out renumbering but no schedule', async () => {
      const args = ['module', fortran('callbacks.so', '-shared', '-fPIC', CALLBACKS)];
      const kept = await run('unchanged', 4, { args, plan: RENUMBERED });
      expect(kept.summary).toMatch(/^1 MPI_COMM_WORLD is not renumbered, because callbacks.so calls mpi_\w+ past/);
      const placed = await run('unchanged', 4, { args, plan: scheduled([0, 0, 1, 1]) });
      expect(placed.summary).toBe('1 MPI_Bcast ran the schedule binomial\n');
    });
  });
});
