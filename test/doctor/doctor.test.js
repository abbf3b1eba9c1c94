import { chmodSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { judgeStartUp } from '../../src/doctor/mpi.ts';
import { judgeHardware } from '../../src/doctor/nodes.ts';
import { judgeVersion } from '../../src/doctor/slurm.ts';
import { findProgram } from '../../src/support/find-program.ts';
import { jobsSoFar, useCluster, whileHolding } from '../helpers/cluster.js';
import { describeWith, fileOf, folderOf, read, SMALL, SMALL_FLAGS, splace, splaceJson } from '../helpers/index.js';
import { MPICH_KIN } from '../helpers/mpis.js';

const NO_MPI = ['--mpicc', 'absent'];

async function examine(words, env) {
  const { stdout } = await splace(['doctor', '--json', ...words], { env });
  const { findings } = JSON.parse(stdout);
  return (topic, status) => findings.filter((finding) => finding.topic === topic && finding.status === status);
}

/** A PATH with nothing but these programs. */
function pathWith(...names) {
  const folder = folderOf();
  for (const name of names) symlinkSync(findProgram(name, process.env), join(folder, name));
  return folder;
}

describe('on a bare host', () => {
  const env = () => ({ PATH: pathWith('sh', 'grep', 'find', 'hostname'), SPLACE_CACHE_DIR: folderOf() });

  test('each gap says what is lost and how to mend it', async () => {
    const { findings, gaps } = await splaceJson(['doctor'], { env: env() });
    const missing = findings.filter(({ status }) => status === 'gap');
    expect(missing.map(({ topic }) => topic)).toEqual(['slurm', 'topology', 'compiler', 'mpi', 'hwloc']);
    expect(gaps).toBe(5);
    for (const { lost, remedy } of missing)
      expect([lost, remedy]).toEqual([expect.any(String), expect.stringMatching(/sudo /)]);
  });

  test('gaps fail it only under --strict', async () => {
    const [plain, strict] = await Promise.all(
      [[], ['--strict']].map((more) => splace(['doctor', ...more], { env: env() })),
    );
    expect([plain.exitCode, strict.exitCode]).toEqual([0, 1]);
    expect(plain.stdout).toMatch(
      /^GAP +compiler +there is no C compiler.*\n +lost +MPI jobs.*\n +mend +module load gcc/m,
    );
  });

  test('a damaged topology and a cache that others can write to are findings', async () => {
    const cache = folderOf({ 'helpers/planted': '' });
    chmodSync(join(cache, 'helpers'), 0o777);
    const found = await examine(['--topology', fileOf('topology', 'nonsense')], { ...env(), SPLACE_CACHE_DIR: cache });
    expect(found('topology', 'gap')).toMatchObject([
      { found: expect.stringMatching(/topology:1: expected a topology/) },
    ]);
    expect(found('cache', 'gap')).toMatchObject([{ found: expect.stringMatching(/other users can write/) }]);
  });
});

describeWith(
  'slurm',
  MPICH_KIN.name,
  'hwloc',
)('on a cluster', () => {
  useCluster();

  test('a site with routes lacks only its pretended GPUs', async () => {
    const found = await examine([...SMALL_FLAGS, '--mpicc', MPICH_KIN.cc, '--', '--nodelist=n[03-04]', '-N2']);
    expect(found('slurm', 'ok')).toMatchObject(
      [/^version .* is tested on$/, /mpi\/pmi2/].map((text) => ({ found: expect.stringMatching(text) })),
    );
    expect(found('slurm', 'option')).toMatchObject([{ found: 'the SPANK plugin is not loaded' }]);
    expect(found('mpi', 'ok')[0].found).toMatch(
      new RegExp(`builds for ${MPICH_KIN.name}, which speaks PMI-[12], through Slurm's pmi2$`),
    );
    expect(found('cache', 'ok')).toMatchObject([{ found: 'n[03-04] can read it' }]);
    expect(
      ['topology', 'routes', 'compiler', 'mpi', 'hwloc', 'gpus'].filter((topic) => found(topic, 'gap').length > 0),
    ).toEqual(['gpus']);
  });

  test("Slurm's own topology has no routes, and --no-job submits nothing", async () => {
    const before = await jobsSoFar();
    const found = await examine([...NO_MPI, '--no-job']);
    expect(found('topology', 'ok')).toMatchObject([{ found: '16 hosts and 6 switches from scontrol show topology' }]);
    expect(found('routes', 'gap')).toMatchObject([{ remedy: expect.stringMatching(/ibnetdiscover.*dump_fts/) }]);
    expect(await jobsSoFar()).toBe(before);
  });

  test('nodes that the fabric lacks are named', async () => {
    const topology = fileOf('cabling', read(SMALL.topology).replaceAll('n16 ', 'x16 '));
    const found = await examine([...NO_MPI, '--no-job', '--topology', topology]);
    expect(found('topology', 'gap')).toMatchObject([{ found: "it lacks Slurm's n16" }]);
  });

  test('a cache that the nodes do not share is found out', async () => {
    // The nodes have a /dev/shm of their own.
    const { stdout: cache } = await execa('mktemp', ['-d', '/dev/shm/splace-test.XXXXXX']);
    const found = await examine(NO_MPI, { SPLACE_CACHE_DIR: cache }).finally(() => execa('rm', ['-r', cache]));
    expect(found('cache', 'gap')).toMatchObject([{ found: expect.stringMatching(/^n\d+ cannot read/) }]);
  });

  test('a test job that cannot start leaves nothing in the queue', () =>
    whileHolding('n01', async () => {
      const found = await examine([...NO_MPI, '--', '-w', 'n01', '--immediate=1']);
      expect(found('nodes', 'gap')).toMatchObject([{ found: expect.stringMatching(/no test job ran: .*busy/) }]);
    }));
});

describe('what the one-machine cluster cannot show', () => {
  const site = (preset, ...available) => ({ pmi: { preset, available } });

  test.each([
    ['21.08.8', 'gap', 'is not tested'],
    ['22.05.0', 'ok', 'is tested'],
    ['25.11.1', 'ok', 'is not tested'],
    ['26.05.5', 'ok', 'is tested'],
    ['27.05.0', 'ok', 'is not tested'],
  ])('Slurm %s is %s, and splace %s on it', (version, status, words) =>
    expect(judgeVersion(version, {})).toMatchObject({ status, found: expect.stringContaining(words) }),
  );

  test.each([
    [{ name: 'openmpi', protocol: 'pmix' }, site('none', 'pmi2'), 'gap'],
    [{ name: 'openmpi', protocol: 'pmix' }, site('pmix_v4'), 'ok'],
    [{ name: 'mvapich', protocol: 'pmi2' }, site('none', 'pmix'), 'gap'],
    [{ name: 'unknown' }, site('none', 'pmi2'), 'gap'],
  ])('start-up %#', (library, slurm, status) => expect(judgeStartUp(library, 'mpicc', {}, slurm).status).toBe(status));

  test('GPUs that Slurm does not manage', () => {
    const table = '\tGPU0\tGPU1\tCPU Affinity\nGPU0\t X \tNV2\t0-3\nGPU1\tNV2\t X \t0-3\n';
    const [managed, unmanaged] = [true, false].map((hasGpus) => judgeHardware(table, {}, { hasGpus }).at(-1));
    expect(managed).toMatchObject({ status: 'ok', found: '2 nvidia GPUs with direct links' });
    expect(unmanaged).toMatchObject({ status: 'gap', remedy: expect.stringContaining('GresTypes=gpu') });
  });
});
