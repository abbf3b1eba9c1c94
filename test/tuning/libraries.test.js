// Holds the tables of algorithms and the files of rules against the real libraries.
import { execa } from 'execa';
import { beforeAll, describe, expect, test } from 'vitest';
import { inspectProgram } from '../../src/mpi/library.ts';
import { sum } from '../../src/support/arrays.ts';
import { inspectMpich } from '../../src/tuning/mpich/installation.ts';
import { inspectOpenMpi } from '../../src/tuning/openmpi/installation.ts';
import { isSafe, TUNERS } from '../../src/tuning/tuners.ts';
import { useCluster } from '../helpers/cluster.js';
import { describeWith, fileOf } from '../helpers/index.js';
import { OPEN_MPI_ENV } from '../helpers/mpi.js';
import { isInstalled } from '../helpers/mpis.js';
import { compileCalls, countsIn, pricerFor, sendsOf } from '../helpers/tuning.js';

const APART = [0, 1, 2, 3, 4, 5];
const IN_PAIRS = [0, 0, 1, 1, 2, 2, 3, 3];

describeWith('slurm')('a real library', () => {
  useCluster();

  describe.each(['openmpi', 'mpich', 'mvapich'].filter(isInstalled))('%s', (mpi) => {
    let program;
    let library;
    let tuner;
    beforeAll(async () => {
      program = compileCalls(mpi);
      const { path, opalPath } = await inspectProgram(program, process.env);
      ({ library } = await (mpi === 'openmpi' ? inspectOpenMpi(path, opalPath, process.env) : inspectMpich(path)));
      tuner = TUNERS[library.tuner];
    });

    /** `nodeOf` has each rank's node. */
    function launch(nodeOf, rules, calls, env = {}) {
      const { variables, file } = rules.length > 0 ? tuner.encode(rules, library.tree) : {};
      const options = [
        `-N${new Set(nodeOf).size}`,
        `--ntasks-per-node=${nodeOf.length / new Set(nodeOf).size}`,
        `--mpi=${mpi === 'openmpi' ? 'pmix' : 'pmi2'}`,
      ];
      return execa(
        'srun',
        [...options, '-mblock', '-K', program, ...calls.flatMap(({ collective, bytes }) => [collective, `${bytes}`])],
        {
          env: { ...OPEN_MPI_ENV, ...variables, ...(file && { [file.variable]: fileOf('rules', file.text) }), ...env },
          timeout: 100_000,
          reject: false,
        },
      );
    }

    /** The calls of one run. Each algorithm has a size to itself, or where a choice has no sizes, the run with its number. */
    function callsFor(nodeOf, run) {
      return Object.keys(tuner.algorithms).flatMap((collective) => {
        const pricer = pricerFor(library, collective, nodeOf);
        const isScoped = !tuner.unscoped.includes(collective);
        const safe = pricer.algorithmsAt(64).filter(({ breaks }) => !breaks);
        return safe.flatMap((algorithm, index) => {
          const from = 64 << index;
          const scope = isScoped ? { ...pricer.playersAt(from), from, upTo: 2 * from - 1 } : undefined;
          const rule = { collective, algorithm: algorithm.name, scope };
          return run === (isScoped ? 0 : index) ? { collective, bytes: from + 32, pricer, algorithm, rule } : [];
        });
      });
    }

    test.each([
      ['six nodes', APART],
      ['four nodes of two ranks', IN_PAIRS],
    ])('takes each algorithm that it is given on %s, and is right in all kinds of call', async (_, nodeOf) => {
      for (let run = 0, calls = callsFor(nodeOf, 0); calls.length > 0; calls = callsFor(nodeOf, ++run)) {
        const rules = calls.map(({ rule }) => rule);
        expect(isSafe({ tuner: library.tuner, rules })).toBe(true);
        const { stdout, stderr, exitCode } = await launch(nodeOf, rules, calls);
        expect(exitCode, stdout + stderr).toBe(0);
        expect(stdout).not.toContain('WRONG');
        const counts = countsIn(stdout);
        for (const [index, { collective, bytes, pricer, algorithm }] of calls.entries()) {
          // MVAPICH's messages inside a node do not pass the counter.
          const isCounted = (source, target) => mpi !== 'mvapich' || nodeOf[source] !== nodeOf[target];
          const gapTo = (one) => gapBetween(counts[index], sendsOf(pricer, one, bytes, isCounted));
          const nearest = Math.min(...pricer.algorithmsAt(bytes).map(gapTo));
          expect(gapTo(algorithm), `${collective} by ${algorithm.name} sent ${counts[index]}`).toBe(nearest);
        }
      }
    });

    test('keeps its defaults at other sizes and on other communicators', async () => {
      const rule = (algorithm, ranks, from, areLeaders = false) => ({
        collective: 'bcast',
        algorithm,
        scope: { ranks, areLeaders, from, upTo: 2 * from - 1 },
      });
      const odd = mpi === 'openmpi' ? 'pipeline' : 'scatter_ring_allgather';
      const rules = [rule(odd, 7, 64), rule(odd, 8, 128), rule(odd, 9, 64), rule(odd, 8, 2 ** 18)];
      if (mpi !== 'openmpi') rules.push(rule(odd, 4, 128, true), rule(odd, 3, 64, true));
      const calls = [
        ...[64, 120, 256, 2 ** 19].map((bytes) => ({ collective: 'bcast', bytes })),
        ...['allgather', 'alltoall', 'allreduce'].map((collective) => ({ collective, bytes: 128 })),
      ];
      const countsUnder = async (some) => countsIn((await launch(IN_PAIRS, some, calls, { PLAIN_ONLY: '1' })).stdout);
      const usual = await countsUnder([]);
      expect(usual).toHaveLength(calls.length);
      expect(await countsUnder(rules)).toEqual(usual);
    });

    test.runIf(mpi === 'openmpi')(
      'does get operations that do not commute wrong by the algorithms that we bar',
      async () => {
        const calls = ['allreduce', 'reduce', 'reduce-scatter'].flatMap((collective) =>
          tuner.algorithms[collective]
            .filter(({ breaks }) => breaks)
            .map(({ name }, index) => ({ collective, algorithm: name, bytes: 64 << index })),
        );
        const rules = calls.map(({ bytes, ...rule }) => ({ ...rule, scope: { ranks: 6, from: bytes, upTo: bytes } }));
        const { stdout } = await launch(APART, rules, calls);
        expect([...new Set(stdout.match(/^WRONG.*/gm))].sort()).toEqual(
          calls.map(({ collective, bytes }) => `WRONG ${collective} ${bytes} not commuting`).sort(),
        );
      },
    );
  });
});

/** The libraries pair ranks up the other way round than our schedules, and some send parts that the receiver has. */
function gapBetween(...counts) {
  const [first, second] = counts.map((some) => some.toSorted((a, b) => a - b));
  return sum(first.map((count, index) => Math.abs(count - second[index])));
}
