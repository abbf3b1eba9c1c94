import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { SRUN_OPTIONS } from '../../src/slurm/option-table.ts';
import { readHelp } from '../../src/slurm/site-options.ts';
import { jobsSoFar, queue, underSalloc, useCluster, watch, whileHolding } from '../helpers/cluster.js';
import { compare } from '../helpers/comparison.js';
import { compile, describeWith, fileOf, folderOf, read, splace } from '../helpers/index.js';

/** Neighbours by name hang off different leaves, and the leaves are not listed in the order of their first nodes. */
const CROSSED = `${[2, 1, 4, 3].map((first) => `SwitchName=leaf${first} Nodes=${[0, 4, 8, 12].map((step) => `n${`${first + step}`.padStart(2, '0')}`)}\n`).join('')}SwitchName=top Switches=leaf[1-4]\n`;
/** Help shows the values of these wrongly, or they have changed between versions. */
const MISPRINTED = [
  'bcast',
  'container',
  'container-id',
  'pty',
  'kill-on-bad-exit',
  'no-kill',
  'overlap',
  'resv-ports',
];

describeWith('slurm')('where Slurm is installed but not configured', () => {
  const env = { SLURM_CONF: '/dev/null' };

  test('a dry run still shows the placed launch', async () => {
    const { exitCode, stdout } = await splace('run --dry-run -N2 -n4 --mapper cyclic true', { env });
    expect([exitCode, stdout]).toEqual([0, expect.stringContaining('--distribution=arbitrary')]);
  });

  test('a launch names the cause, and fails as srun does', async () => {
    expect(await splace('run -N2 -n4 true', { env })).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining("srun cannot read Slurm's configuration"),
    });
  });
});

describeWith('slurm', 'spank')('at a site with crossed cables and a plugin of its own', () => {
  useCluster({
    conf: 'PartitionName=other Nodes=ALL State=UP',
    topology: fileOf('topology.conf', CROSSED),
    prepare(folder) {
      const plugin = compile('cc', 'site.so', '-shared', '-fPIC', 'test/programs/site-plugin.c');
      writeFileSync(join(folder, 'plugstack.conf'), `required ${plugin}\n`);
    },
  });

  test("our table has every option of this srun's help, and gives salloc only what it takes", async () => {
    const [srun, salloc] = await Promise.all(
      ['srun', 'salloc'].map(async (name) => readHelp((await execa(name, ['--help'])).stdout).own),
    );
    expect(srun.length).toBeGreaterThan(90);
    const wrong = srun.filter(({ name, letter, value }) => {
      const ours = SRUN_OPTIONS.find((spec) => spec.name === name);
      return name !== 'help' && (ours?.letter !== letter || (ours?.value !== value && !MISPRINTED.includes(name)));
    });
    expect(wrong).toEqual([]);
    const unlisted = srun.filter(
      ({ name }) =>
        !salloc.some((option) => option.name === name) &&
        SRUN_OPTIONS.some((spec) => spec.name === name && spec.scope !== 'step'),
    );
    const refusals = await Promise.all(
      unlisted.map(({ name }) => execa('salloc', [`--${name}=1`, '--version'], { reject: false })),
    );
    expect(refusals.map(({ stderr }) => stderr).filter((text) => text.includes('unrecognized'))).toEqual([]);
  });

  test('only the first launch on a kind of node runs steps of its own', async () => {
    const env = { SPLACE_CACHE_DIR: folderOf() };
    const stepOf = async (options) => (await splace(`run ${options} printenv SLURM_STEP_ID`, { env })).stdout;
    expect([await stepOf('-w n01'), await stepOf('-w n[07-08] --gres=gpu:2')]).toEqual(['2', '0\n0']);
  });

  test('a node that is not of the kind on record is left unbound once, and asked again', async () => {
    const env = { SPLACE_CACHE_DIR: folderOf() };
    const run = () => splace(['run', '-w', 'n01', 'sh', '-c', 'echo $SLURM_STEP_ID $MV2_ENABLE_AFFINITY'], { env });
    await run();
    const [record] = readdirSync(join(env.SPLACE_CACHE_DIR, 'kinds')).map((name) =>
      join(env.SPLACE_CACHE_DIR, 'kinds', name),
    );
    writeFileSync(record, JSON.stringify({ ...JSON.parse(read(record)), usual: 'abc' }));
    expect(await run()).toMatchObject({ stdout: '1', stderr: expect.stringContaining('n01 differs') });
    expect((await run()).stdout).toBe('1 0');
  });

  test.each([
    ['--site-image alpine', 'alpine - -'],
    ['--site-level --site-flag', '- bare bare'],
    ['--site-im=x --site-level=3', 'x 3 -'],
  ])("the plugin's %s is read as srun reads it", async (options, seen) => {
    const { stdout, stderr } = await splace([
      'run',
      ...options.split(' '),
      '--mapper',
      'cyclic',
      '-N2',
      'sh',
      '-c',
      'echo $IMAGE $LEVEL $FLAG',
    ]);
    expect([stdout, stderr]).toEqual([`${seen}\n${seen}`, expect.stringContaining('mapper cyclic')]);
  });

  test.each([
    ['--patern=ring', /did you mean --pattern/],
    ['--no-such-option', /does not know the option --no-such-option/],
    ['--open-mode=sideways', /does not take these options/],
  ])('%s is refused by srun before anything is allocated', async (option, message) => {
    const before = await jobsSoFar();
    expect(await splace(`run -N2 ${option} true`)).toMatchObject({
      exitCode: 255,
      stderr: expect.stringMatching(message),
    });
    expect(await jobsSoFar()).toBe(before);
  });

  test.each([
    { options: '-N16 -n32' },
    { options: '-N6 -n12', ours: '--mapper block --strategy none' },
    { options: '-N6 -n12' },
    { options: '-n7', job: 'salloc -w n[01-05] --exclusive' },
    { options: '-N2', before: 'export SALLOC_PARTITION=other' },
    { options: '-N2', before: 'export SLURM_PARTITION=other' },
  ])("Slurm's default for %j is what this srun does", async (line) => {
    await splace('run -Q true');
    const { differences, isPlaced, said } = await compare({ ours: '--mapper block', ...line });
    expect({ differences, isPlaced }, said).toEqual({ differences: [], isPlaced: true });
  });

  test('SLURM_DEPENDENCY holds the job back', () =>
    whileHolding('n16', async (release) => {
      const [id] = await queue('%i');
      const job = splace('run -N2 echo ran', { env: { SLURM_DEPENDENCY: `afterany:${id}` } });
      await watch(job.stderr)(/^srun: job \d+ queued and waiting for resources/);
      expect(await queue('%T %E')).toContainEqual(expect.stringMatching(`^PENDING afterany:${id}`));
      await release();
      expect((await job).stdout).toBe('ran\nran');
    }));

  test('steps that start together in an uneven job all run', async () => {
    const step = '{ $SPLACE run -Q -N2 -n4 true; echo $?; } &';
    expect((await underSalloc('-w n[01-04] -n18', `${step} ${step} ${step} wait`)).stdout).toBe('0\n0\n0');
  });
});
