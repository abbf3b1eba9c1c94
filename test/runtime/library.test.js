import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fingerprintOf } from '../../src/pattern/fingerprint.ts';
import { loadProfile } from '../../src/pattern/profile/read.ts';
import { TrafficBuilder } from '../../src/pattern/traffic.ts';
import { compile, folderOf, read } from '../helpers/index.js';
import { describeRuntime, runtimePlan } from '../helpers/mpi.js';

const linesOf = (profile, kind) => (read(profile).match(new RegExp(`^${kind} .*`, 'gm')) ?? []).sort();
const fromEach = (line, ranks = [0, 1, 2, 3]) => ranks.map((rank) => line(rank, (rank + 1) % 4, (rank + 3) % 4));

describeRuntime('recording', (run, mpi) => {
  test.each([
    ['as started', undefined],
    ['renumbered', runtimePlan('aabb', { plays: [2, 0, 3, 1] })],
  ])('gives the known traffic of a program, byte for byte, %s', async (_, plan) => {
    const { profile } = await run('traffic', 4, { plan });
    const expectLines = (kind, ...lines) =>
      expect(linesOf(profile, kind)).toEqual(
        lines
          .flat()
          .map((line) => `${kind} host ${line}`)
          .sort(),
      );
    expectLines(
      'send',
      fromEach((rank, next) => `${rank} ${next} 1023 10`),
      fromEach((rank, _, previous) => `${rank} ${previous} 3000 3`),
      fromEach((rank) => `${rank} ${rank ^ 2} 5 1`),
    );
    expectLines(
      'one-sided',
      fromEach((rank, next) => `${rank} ${next} 252 6`),
      fromEach((rank, next) => `${next} ${rank} 1928 6`),
    );
    expectLines(
      'neighbour',
      fromEach((rank, next) => `${rank} ${next} 23 4`, [0, 1, 2]),
      fromEach((rank, next) => `${next} ${rank} 15 4`, [0, 1, 2]),
    );
    expectLines(
      'irregular',
      ['0 2 6 1', '1 0 30 2', '2 0 10 1', '3 0 50 2'],
      fromEach((rank) => `${rank} 1 20 1`, [0, 2, 3]),
      fromEach((rank) => `${rank} 3 40 1`, [0, 1, 2]),
    );
    const { collectives, topologies } = loadProfile(profile);
    expect(
      collectives
        .map(
          ({ members, operation, root, bytes, calls }) => `${members.join('')} ${operation} ${root} ${bytes} ${calls}`,
        )
        .sort(),
    ).toEqual([
      '01 allreduce 0 12 1',
      '0123 allgather 0 11 1',
      '0123 alltoall 0 13 1',
      '0123 alltoallv 0 17 1',
      '0123 barrier 0 0 1',
      '0123 bcast 2 210 2',
      '0123 gather 0 7 1',
      '0123 gatherv 0 17 1',
      '0123 reduce 3 20 1',
      '0123 scatter 1 9 1',
      '23 allreduce 0 12 1',
    ]);
    expect(topologies).toMatchObject([{ kind: 'cartesian', dims: [4], periods: [false], mayReorder: false }]);
    expect(topologies[0].vertices.map(({ targets }) => targets)).toEqual([
      [-1, 1],
      [0, 2],
      [1, 3],
      [2, -1],
    ]);
    expect(topologies[0].exchanges.map(({ operation, bytes }) => `${operation} ${bytes}`).sort()).toEqual([
      'allgather 1',
      'allgatherv 4',
      'alltoall 2',
      'alltoallv 12',
    ]);
  });

  test.each([
    ['pcontrol', undefined, '11 3'],
    ['pcontrol', 'pcontrol', '10 2'],
    ['raise', 'USR2', '10 2'],
  ])('is limited by %s with the section set to %s', async (how, section, counts) => {
    const { profile } = await run('sections', 2, { args: [how], env: { SPLACE_RECORD_SECTION: section } });
    expect(linesOf(profile, 'send')).toEqual([`send host 0 1 ${counts}`]);
  });

  test.each(['libcuda.so.1', 'libamdhip64.so.6'])(
    'keeps apart what a stand-in for %s calls device memory',
    async (name) => {
      const library = compile('cc', name, '-shared', '-fPIC', 'test/programs/runtime/gpu-runtime.c');
      const { profile } = await run('sections', 2, { args: ['gpu', library] });
      expect(linesOf(profile, 'send')).toEqual(['send gpu 0 1 4 1', 'send host 0 1 11 3']);
    },
  );

  test('loses nothing to threads or to handles that are used again', async () => {
    const { profile } = await run('threads', 3);
    // One line for each of the three orders that its communicators put the ranks in.
    expect(linesOf(profile, 'send')).toEqual(
      [0, 1, 2].flatMap((rank) =>
        ['60 60', '60 60', '600 360'].map((sent) => `send host ${rank} ${(rank + 1) % 3} ${sent}`),
      ),
    );
  });

  test('says so if the profile cannot be written, and lets the job end well', async () => {
    const { summary } = await run('world', 2, { env: { SPLACE_PROFILE: join(folderOf(), 'absent/profile') } });
    expect(summary).toMatch(/absent\/profile cannot be written: No such file/);
  });

  test('keeps a path with tabs and line ends in one field of the summary', async () => {
    const path = join(folderOf(), 'a\tb\nend\r\\n/profile');
    const { records, summary } = await run('world', 2, { env: { SPLACE_PROFILE: path } });
    expect(records.split('\n')).toHaveLength(4);
    expect(summary).toBe(`1 the profile ${path} cannot be written: No such file or directory\n`);
  });

  // Debian's MPICH is built on UCX, where it cannot spawn.
  if (mpi === 'openmpi') {
    test('leaves the processes of another job alone', async () => {
      const { profile, summary } = await run('spawn', 2);
      expect(linesOf(profile, 'outside')).toEqual(['outside host 1 1']);
      expect(loadProfile(profile)).toMatchObject({ ranks: 2, topologies: [], collectives: [] });
      expect(summary).toMatch(/a 3 grid was not reordered: it spans several jobs/);
    });
  }
});

describeRuntime('a renumbered world', (run) => {
  const plan = runtimePlan('aabb', { plays: [2, 0, 3, 1] });
  const changed = (offset, value) => Buffer.from(plan).fill(value, offset, offset + 1);

  test('is the same in every kind of call, with its attributes, name and error handler', async () => {
    const { stdout, records } = await run('world', 4, { plan, args: ['all'] });
    expect(stdout).toBe('processes 1 3 0 2');
    expect(records).toBe('splace-summary 2\n1\trenumbered\nend\n');
  });

  test.each([
    ['missing', { env: { SPLACE_RUNTIME_PLAN: '/nonexistent' } }, 'cannot be read'],
    ['truncated', { plan: plan.subarray(0, -4) }, 'is cut short'],
    ["damaged in one rank's part", { plan: changed(plan.length - 1, 1) }, 'is cut short or damaged'],
    ['foreign', { plan: '{"format":"splace-plan"}' }, 'is some other kind of file'],
    ['newer', { plan: changed(8, 2) }, 'has a version'],
    ['stale', { plan: runtimePlan('ab', { plays: [1, 0] }) }, 'is for another number of ranks'],
    [
      'for other hosts',
      { plan: runtimePlan('aabb', { plays: [2, 0, 3, 1], checksHosts: true }) },
      'has ranks on other hosts',
    ],
  ])('is not made from a plan that is %s', async (_, options, cause) => {
    const { stdout, stderr } = await run('world', 4, { ...options, env: { ...options.env, SPLACE_SUMMARY: '' } });
    expect(stdout).toBe('processes 0 1 2 3');
    expect(stderr.match(/^splace.*/gm)).toEqual([expect.stringContaining(`splace: the runtime plan ${cause}`)]);
  });

  test('is not made at all for a program that also calls PMPI', async () => {
    const { stdout, summary } = await run('bypass', 4, { plan });
    expect(stdout).toBe('ranks 0 1 2 3');
    expect(summary).toMatch(/not renumbered, because the program calls PMPI_\w+ past libsplace/);
  });

  test('is refused in the same words on stderr, where there is no summary', async () => {
    const { summary } = await run('bypass', 4, { plan });
    const { stderr } = await run('bypass', 4, { plan, env: { SPLACE_SUMMARY: '' } });
    expect(stderr.match(/(?<=^splace: ).*/gm)).toEqual(summary.match(/(?<=^1 ).*/gm));
    expect(stderr).toContain('the profile may lack traffic');
  });

  test('is not made, and nothing is recorded, where MPI is started past the wrappers', async () => {
    const { stdout, stderr, profile } = await run('bypass', 2, { args: ['init'], env: { SPLACE_SUMMARY: '' } });
    expect([stdout, existsSync(profile)]).toEqual(['ranks 0 1', false]);
    expect(stderr).toMatch(/no MPI call was intercepted/);
  });
});

describeRuntime('reordering', (run) => {
  const TWO_NODES = runtimePlan('aaaabbbb');
  const KEPT = 'grid 0 1 2 3 4 5 6 7';
  const grid = (line, options) => run('grid', 8, { args: line.split(' '), plan: TWO_NODES, ...options });

  test('tiles a grid, and records where each rank came from', async () => {
    const { stdout, summary, profile } = await grid('1 0 2 4');
    expect(stdout).toBe('grid 0 1 4 5 2 3 6 7');
    expect(summary).toMatch(/a 2x4 grid was reordered: 4 neighbour pairs cross nodes, down from 8/);
    expect(loadProfile(profile).topologies[0].vertices.map(({ player }) => player)).toEqual([0, 1, 4, 5, 2, 3, 6, 7]);
  });

  test.each([
    ['the program passes 0', '0 0 2 4', {}, /^$/],
    ['a variable turns it off', '1 0 2 4', { env: { SPLACE_REORDER: '0' } }, /reordering is off/],
    ['the launch placed them', '1 0 2 4', { plan: runtimePlan('aaaabbbb', { keepsRanks: true }) }, /already placed/],
    ['their order is as good', '1 1 4 2', {}, /no better/],
    ['the nodes are uneven', '1 0 2 4', { plan: runtimePlan('aaaaabbb') }, /different numbers of ranks/],
  ])('moves no rank where %s', async (_, line, options, cause) => {
    expect(await grid(line, options)).toMatchObject({ stdout: KEPT, summary: expect.stringMatching(cause) });
  });

  test('leaves spare ranks out, also of a grid with no dimensions', async () => {
    const plan = runtimePlan('abab');
    expect((await run('grid', 4, { args: ['1', '0', '3'], plan })).stdout).toBe('grid 0 1 2 -1');
    expect((await run('grid', 4, { args: ['1', '0'], plan })).stdout).toBe('grid 0 -1 -1 -1');
  });

  const listed = (...targets) => targets.flatMap((list, source) => list.map((target) => [source, target]));
  const shuffleExchange = listed(
    ...[0, 1, 2, 3, 4, 5, 6, 7].map((rank) => [
      rank ^ 1,
      ((rank << 1) | (rank >> 2)) & 7,
      (rank >> 1) | ((rank & 1) << 2),
    ]),
  );
  const SMALL = listed([1, 3], [0], [3], [0, 2]);
  const planFor = (edges, vertices) => {
    const builder = new TrafficBuilder();
    for (const [source, target] of edges) builder.add(source, target, 1);
    const graph = {
      fingerprint: fingerprintOf(builder.build(vertices.length)),
      members: [...vertices.keys()],
      vertices,
    };
    return runtimePlan('a'.repeat(vertices.length), { graphs: [graph] });
  };
  const inAllForms = (vertices) =>
    ['adjacent', 'unweighted', 'by-sources', 'by-one', 'whole']
      .map((form) => `${form} ${vertices.join(' ')}`)
      .join('\n');

  test.each([
    ["the standard's four ranks", SMALL, [2, 0, 3, 1]],
    ['repeated edges', listed([1, 1, 3], [0, 0], [3], [0, 2, 2]), [1, 2, 3, 0]],
    ['a wheel whose hub hears nobody', listed([1, 2, 3, 4], [2], [3], [4], [1]), [4, 0, 1, 3, 2]],
    ['the shuffle-exchange, with its self loops', shuffleExchange, [0, 4, 1, 5, 2, 6, 3, 7]],
  ])("takes the plan's permutation for %s, however the graph is given", async (_, edges, vertices) => {
    const { stdout, summary } = await run('graphs', vertices.length, {
      args: [1, ...edges.flat()].map(String),
      plan: planFor(edges, vertices),
    });
    expect(stdout).toBe(inAllForms(vertices));
    expect(summary).toContain(`5 a graph of ${vertices.length} ranks was reordered by the plan`);
  });

  test.each([
    ['reorder=0', 0, SMALL, /^$/],
    ['another graph', 1, SMALL.slice(1), /no better order for this graph/],
  ])('keeps the ranks of %s', async (_, reorder, edges, cause) => {
    const { stdout, summary } = await run('graphs', 4, {
      args: [reorder, ...edges.flat()].map(String),
      plan: planFor(SMALL, [2, 0, 3, 1]),
    });
    expect([stdout, summary]).toEqual([inAllForms([0, 1, 2, 3]), expect.stringMatching(cause)]);
  });
});
