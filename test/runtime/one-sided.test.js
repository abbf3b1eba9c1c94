import { beforeAll, expect, test } from 'vitest';
import { planSchedules } from '../../src/plan/schedules.ts';
import { silence } from '../../src/support/notices.ts';
import { compile } from '../helpers/index.js';
import { describeRuntime } from '../helpers/mpi.js';
import { costContextOf, fanEdges, graphOf, inBlocks, planWith, setsFor } from '../helpers/schedules.js';

const RANKS = 6;
const GRAPH = graphOf(RANKS, fanEdges(RANKS));
const CONTEXT = costContextOf(inBlocks(RANKS, 3));
const TREE = 'one-sided,degree=2';
const WAITS =
  'was left to the library: puts would wait for their targets there, which is not safe without --nonblocking relay';
const forced = (nonblocking) => planWith(RANKS, setsFor(GRAPH, CONTEXT, TREE), nonblocking);
/** Each line of the summary without its call, which Open MPI 4.1 names in another way. */
const outcomes = ({ summary }) =>
  summary
    .replace(/ MPIX?_Neighbor_alltoallv_init/g, '')
    .trim()
    .split('\n')
    .sort();

describeRuntime('one-sided schedules', (run, mpi) => {
  // Debian's MPICH puts by messages even within a node, which the runtime must find out.
  const isPassive = mpi === 'openmpi';
  let standIn;
  beforeAll(() => {
    const words = ['-shared', '-fPIC', 'test/programs/runtime/other-windows.c'];
    standIn = compile(`mpicc.${mpi}`, 'other-windows.so', ...words);
  });
  const scenes = (plan, args, windows, env = {}) =>
    run('puts', RANKS, { plan, args, env: { ...env, WINDOWS: windows }, preload: windows ? [standIn] : [] });

  test('deliver any bytes however far the ranks drift apart, with notices merged where relays are allowed', async () => {
    expect(outcomes(await scenes(forced('relay'), ['drift']))).toEqual([`96 ran the schedule ${TREE}`]);
  });

  test('need nothing of a rank that blocks in another call or computes', async () => {
    const [outcome, ...others] = outcomes(await scenes(forced(), ['stall', 'compute', 'drift']));
    expect([`${2 * RANKS + 2 + 96} ran the schedule one-sided,flat`, ...(isPassive ? [] : [`11 ${WAITS}`])]).toContain(
      outcome,
    );
    expect(others).toEqual([]);
  });

  test('go by flags alone where a stand-in gives windows the separate memory model', async () => {
    expect(outcomes(await scenes(forced('relay'), ['drift'], 'separate'))).toEqual([`96 ran the schedule ${TREE}`]);
  });

  test('get their windows back once all ranks have freed a request, and have sixteen at most', async () => {
    expect(outcomes(await scenes(forced('relay'), ['churn', 'crowd']))).toEqual([
      `36 ran the schedule ${TREE}`,
      '4 was left to the library: libsplace has no communicator of its own left for it',
    ]);
  });

  test('leave a call to the library if its blocks are too long, or shorter than expected', async () => {
    expect(outcomes(await scenes(forced('relay'), ['2100000', 'roomy']))).toEqual([
      '1 was left to the library: a block is not as long as its receiver expects, so it cannot be put',
      '1 was left to the library: a rank receives too much for puts',
    ]);
  });

  test('give way to the next algorithm where no window can be made', async () => {
    const plan = planWith(RANKS, setsFor(GRAPH, CONTEXT, ['one-sided', 'direct']));
    // Open MPI is left as it is over TCP, with no component that can make one.
    const result = await (mpi === 'openmpi'
      ? scenes(plan, ['8', '8'], undefined, { OMPI_MCA_osc: '^sm,rdma,ucx,pt2pt' })
      : scenes(plan, ['8', '8'], 'none'));
    expect(outcomes(result)).toEqual(['2 ran the schedule direct: this MPI can make no window there, which puts need']);
  });

  test('are not run where a stand-in has puts wait for their targets', async () => {
    expect(outcomes(await scenes(forced(), ['8', '8'], 'stuck'))).toEqual([`2 ${WAITS}`]);
  });

  const request = { called: ['neighbor-alltoall'], persistent: true };
  const { sets } = planSchedules([{ graph: () => GRAPH }], CONTEXT, request, silence);

  test.runIf(isPassive)(
    'are taken by auto where they are timed to be quicker, and a later run need not time them',
    async () => {
      const first = await scenes(planWith(RANKS, sets), ['8', '8'], 'quick');
      expect(first.summary).toMatch(/^2 \w+ ran the schedule one-sided(,flat)?$/m);
      expect(first.verdicts).toMatchObject([{ collective: 'neighbor-alltoall', scheduleWins: true }]);
      const second = await scenes(planWith(RANKS, sets, undefined, first.verdicts), ['8'], 'slow');
      expect(second.summary).toMatch(/^1 \w+ ran the schedule one-sided/m);
      expect(second.verdicts).toEqual([]);
    },
  );

  test('are not taken by auto where they are timed to be slower', async () => {
    const { summary, verdicts } = await scenes(planWith(RANKS, sets), ['8', '8'], 'slow');
    expect(summary).not.toMatch(/ran the schedule/);
    expect(verdicts).toMatchObject([{ scheduleWins: false }]);
  });
});
