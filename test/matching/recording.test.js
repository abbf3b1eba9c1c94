import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { analyseTrace } from '../../src/matching/trace-analysis.ts';
import { tally } from '../../src/support/arrays.ts';
import { silence } from '../../src/support/notices.ts';
import { useCluster } from '../helpers/cluster.js';
import { compile, describeWith, folderOf, read, splace, splaceJson } from '../helpers/index.js';
import { describeRuntime, runtimePlan } from '../helpers/mpi.js';

/** Each event with its rank, and its communicator's name. */
function eventsIn(path) {
  const sections = read(path)
    .split(/^rank /m)
    .slice(1);
  return sections.flatMap((section, rank) => {
    const lines = section.split('\n').map((line) => line.split(' '));
    const names = lines.filter(([word]) => word === 'communicator').map(([, name]) => name);
    return lines
      .filter(([word]) => ['send', 'receive', 'probe', 'cancel'].includes(word))
      .map(([kind, , number, source, tag, ...rest]) => ({
        rank,
        kind,
        name: names[number],
        source,
        tag,
        operation: rest.at(-2),
      }));
  });
}

describeRuntime('the matching trace', (run, mpi) => {
  const traced = async (ranks, { env, ...options }) => {
    const path = join(folderOf(), 'run.trace');
    return { path, ...(await run('matching', ranks, { ...options, env: { SPLACE_TRACE: path, ...env } })) };
  };

  test('pairs up calls of every kind, on every kind of communicator and from several threads', async () => {
    const { path, summary } = await traced(4, { plan: runtimePlan('aaaa', { plays: [2, 0, 3, 1] }) });
    expect(summary).toContain('MPI_COMM_WORLD was renumbered');
    expect(summary).toContain(`the matching trace is in ${path}`);
    expect(readdirSync(dirname(path))).toEqual(['run.trace']);
    expect(analyseTrace(path, silence)).toMatchObject({ whole: true, unmatched: 0 });
    const events = eventsIn(path);
    const sends = events.filter(({ kind }) => kind === 'send');
    expect(Object.fromEntries(tally(sends.map(({ operation, tag }) => operation ?? tag)))).toEqual({
      ...{ 1: 4, 2: 4, 3: 12, 4: 8, 5: 4, 6: 4, 7: 24, 8: 240 },
      ...(mpi === 'mpich' && { partitioned: 4 }),
      ...{ gather: 3, gatherv: 2, scatter: 3, alltoall: 12, bcast: 3, allreduce: 8, reduce: 6, 'neighbor-alltoall': 6 },
    });
    const namesWith = (wanted) => [
      ...tally(sends.filter(({ tag, operation }) => !operation && tag === wanted).map(({ name }) => name)).values(),
    ];
    expect([namesWith('7'), namesWith('8')]).toEqual([Array(6).fill(4), Array(3).fill(80)]);
    const own = events.filter(({ rank }) => rank === 2);
    expect(own[0]).toMatchObject({ kind: 'receive', source: '-1', tag: '-1' });
    expect(own.filter(({ kind }) => kind === 'cancel' || kind === 'probe')).toHaveLength(2);
    expect(own.filter(({ operation }) => operation === 'gatherv').map(({ source }) => source)).toEqual(['0', '3']);
  });

  test('aligns clocks that are a day apart, and says when it stops at its bound', async () => {
    const { path, summary } = await traced(2, { args: ['flood', '86400'], env: { SPLACE_TRACE_EVENTS: '30' } });
    const seconds = [...read(path).matchAll(/^cut (\d+)/gm)].map(([, time]) => time / 1e9);
    expect(seconds.map((time) => time > 0 && time < 3600)).toEqual([true, true]);
    expect(summary).toMatch(/cut short, because 2 of 2 ranks/);
    expect(eventsIn(path)).toHaveLength(60);
    expect(analyseTrace(path, silence)).toMatchObject({ whole: false, cutRanks: [0, 1] });
  });
});

describeWith(
  'slurm',
  'mpich',
  'pmi2',
)('splace run --record-matching', () => {
  useCluster();

  test('leaves a trace that orders the ranks, follows pauses and shows the hot rank', async () => {
    const folder = folderOf();
    const program = compile('mpicc.mpich', 'matching', '-w', '-pthread', 'test/programs/runtime/matching.c');
    const { stderr } = await splace(['run', '-N2', '-n2', '--record', folder, '--record-matching', program, 'flood']);
    expect(stderr).toContain(`the matching trace is in ${folder}`);
    expect(await splaceJson(['matching', folder])).toMatchObject({
      paused: true,
      messages: 100,
      unmatched: 1,
      hotRanks: [{ rank: 0, visited: 5050, queue: 'unexpected', longest: 100 }],
    });
  });
});
