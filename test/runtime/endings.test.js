import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, describe, expect, test } from 'vitest';
import { readRecorded, tidyRecorded } from '../../src/libsplace/files/recorded.ts';
import { readProfile } from '../../src/pattern/profile/read.ts';
import { queue, useCluster } from '../helpers/cluster.js';
import { compile, describeWith, folderOf, pairsOf, splace } from '../helpers/index.js';
import { buildRuntime, mpiexec, OPEN_MPI_ENV } from '../helpers/mpi.js';
import { MPICH_KIN, MPIS } from '../helpers/mpis.js';

const RING = { '0>1': 1000, '1>2': 1000, '2>3': 1000, '3>0': 1000 };

const profileAt = (path) => {
  const text = readRecorded(path);
  return text && readProfile(text, path);
};

/** Waits until every rank has saved at least so many seconds. */
const saved = (path, seconds) =>
  expect
    .poll(() => Math.min(...(profileAt(path)?.times.elapsed ?? [0])), { timeout: 60_000, interval: 50 })
    .toBeGreaterThan(seconds);

function expectUnfinishedRing(path) {
  const profile = profileAt(path);
  expect(profile).toMatchObject({ isComplete: false, ranks: 4 });
  expect(pairsOf(profile.pairs.host)).toEqual(RING);
  return profile;
}

function useProgram({ cc }) {
  const built = {};
  beforeAll(async () => {
    built.library = await buildRuntime(cc);
    built.program = compile(cc, 'endings', 'test/programs/runtime/endings.c');
  });
  return (path, ...words) => [
    'env',
    `LD_PRELOAD=${built.library}:${process.env.LD_PRELOAD}`,
    `SPLACE_PROFILE=${path}`,
    built.program,
    ...words,
  ];
}

const newPath = () => join(folderOf(), 'run.profile');

describeWith(
  'slurm',
  'mpich',
  'openmpi',
)('under mpiexec, a job that ends', () => {
  useCluster();
  describe.each(['mpich', 'openmpi'])('on %s', (mpi) => {
    const command = useProgram(MPIS[mpi]);
    const start = (path, ...words) => mpiexec(mpi, 4, command(path, ...words), { reject: false });

    test('by MPI_Abort at once keeps its code, and the traffic of the ranks that were blocked', async () => {
      const path = newPath();
      expect((await start(path, 'abort', '10')).exitCode).toBe(7);
      expectUnfinishedRing(path);
    });

    test.each(['exit', 'return'])('by %s, without MPI_Finalize, leaves its traffic', async (how) => {
      const path = newPath();
      await start(path, how, '10');
      expectUnfinishedRing(path);
    });

    test('by a signal while ranks wait in MPI_Finalize leaves their traffic too', async () => {
      const path = newPath();
      const job = start(path, 'late', '10');
      await saved(path, 0).finally(() => job.kill('SIGTERM'));
      await job;
      expectUnfinishedRing(path);
    });

    test('well takes away its checkpoints and those of an earlier run, and is outdated by a later one', async () => {
      const path = newPath();
      await start(path, 'return', '5');
      await start(path, 'finish', '20');
      expect(readdirSync(join(path, '..'))).toEqual(['run.profile']);
      expect(profileAt(path).isComplete).toBe(true);
      await start(path, 'return', '10');
      expectUnfinishedRing(path);
    });
  });
});

describeWith('slurm', MPICH_KIN.name)('under srun, a job that ends', () => {
  useCluster();
  const command = useProgram(MPICH_KIN);
  const srun = (words, ...options) =>
    execa('srun', ['-K', '-N2', '-n4', '--mpi=pmi2', ...options, ...words], {
      reject: false,
      timeout: 100_000,
      env: OPEN_MPI_ENV,
    });

  test.each([
    ['abort', 'MPI_Abort'],
    ['exit', 'a non-zero exit'],
    ['return', 'a return without MPI_Finalize'],
  ])('by %s (%s) leaves its traffic in a file for each node', async (how) => {
    const path = newPath();
    await srun(command(path, how, '10'));
    expect(new Set(expectUnfinishedRing(path).hosts).size).toBe(2);
    expect(readdirSync(`${path}.checkpoints`)).toHaveLength(2);
  });

  test('by SIGKILL while it hangs has the time of the calls that never returned, for plan and report', async () => {
    const path = newPath();
    const job = srun(command(path, 'hang', '10'));
    await saved(path, 0.5).finally(() => execa('scancel', ['--me', '--signal=KILL']));
    await job;
    const { times } = expectUnfinishedRing(path);
    expect(times.inMpi[0]).toBeGreaterThan(times.inMpi[1]);
    const folder = join(path, '..');
    const { stdout } = await splace(['plan', '-N4', '--pattern', folder, '--json'], { reject: true });
    expect(JSON.parse(stdout).metrics.default.offNodeBytes).toBe(4000);
    await splace(['report', folder, '-o', join(folderOf(), 'page.html')], { reject: true });
    tidyRecorded(path);
    expect(readdirSync(folder)).toEqual([]);
  });

  test('by scancel in full flow can be read meanwhile, and its checkpoints do not pile up', async () => {
    const path = newPath();
    const job = srun(command(path, 'endless', '0'));
    const sizes = () => readdirSync(`${path}.checkpoints`).map((name) => statSync(`${path}.checkpoints/${name}`).size);
    let early;
    try {
      await saved(path, 0.7);
      early = { sizes: sizes(), messages: profileAt(path).totals.send.messages };
      await saved(path, Math.max(...profileAt(path).times.elapsed) + 1);
    } finally {
      await execa('scancel', await queue('%i'));
    }
    await job;
    const { totals, isComplete } = profileAt(path);
    expect([isComplete, existsSync(path), sizes()]).toEqual([false, false, early.sizes]);
    expect(totals.send.messages).toBeGreaterThan(early.messages);
  });
});
