import { chmodSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fileOf, folderOf, read, SMALL, SMALL_FLAGS, splace, splaceJson } from '../helpers/index.js';

const JOB = ['plan', '-N', '8', '--ntasks-per-node', '8', '--pattern', 'stencil:4x4x4'];
const MIB = 2 ** 20;

test('plan prints the default beside the plan, and writes a hostfile that score agrees with', async () => {
  const folder = folderOf();
  const [hostfile, output] = [join(folder, 'hosts'), join(folder, 'plan.json')];
  const { stdout, stderr } = await splace([...JOB, ...SMALL_FLAGS, '--hostfile', hostfile, '-o', output]);
  expect(stdout).toMatch(/^Predicted +Slurm default +Planned[\s\S]*^Off-node bytes +128.0 MiB +96.0 MiB +-25%/m);
  expect(stderr).toBe('');
  const plan = JSON.parse(read(output));
  expect(read(hostfile)).toBe(plan.ranks.map(({ host }) => `${host}\n`).join(''));
  expect(plan.metrics.planned).toEqual({
    busiestLink: 12 * MIB,
    busiestSwitchLink: 8 * MIB,
    hopBytes: 256 * MIB,
    offNodeBytes: 96 * MIB,
  });
  expect(
    (await splaceJson(['score', '--hostfile', hostfile, '--pattern', 'stencil:4x4x4', ...SMALL_FLAGS])).metrics,
  ).toEqual(plan.metrics);
});

test.each([
  ['no topology', [], /no topology is known; the nodes are taken to share one switch/],
  ['no routes', ['--topology', SMALL.topology], /routes are modelled/],
])('with %s, one line says so and ranks are still grouped; --strict refuses', async (_, flags, note) => {
  const { stdout, stderr } = await splace([...JOB, ...flags, '--json']);
  expect(stderr.split('\n')).toEqual([expect.stringMatching(note)]);
  expect(JSON.parse(stdout)).toMatchObject({ routes: 'modelled', metrics: { planned: { offNodeBytes: 96 * MIB } } });
  expect(await splace([...JOB, ...flags, '--strict'])).toMatchObject({ exitCode: 1, stdout: '' });
  expect(await splace([...JOB, ...flags, '--quiet'])).toMatchObject({ exitCode: 0, stdout: '', stderr: '' });
});

test('inside an allocation, plan takes its nodes and its layout', async () => {
  const env = { SLURM_JOB_ID: '7', SLURM_JOB_NODELIST: 'n[03,09]', SLURM_JOB_CPUS_PER_NODE: '5,1', SLURM_NTASKS: '6' };
  expect((await splaceJson(['plan', '--pattern', 'ring'], { env })).nodes).toEqual([
    { host: 'n03', ranks: 5 },
    { host: 'n09', ranks: 1 },
  ]);
});

test.each([
  [['--nodelist', 'x[1-8]', ...SMALL_FLAGS], /does not have x\[1-8\]/],
  [['--routes', SMALL.routes], /routes need the topology/],
  [['--ntasks', '0'], /whole number above 0/],
  [['--effort', 'huge'], /--effort/],
  [['--frobnicate'], /--frobnicate/],
  [['-o', '/no/such/plan'], /no such folder/],
])('plan %j exits with 2, no stack trace and no file', async (flags, message) => {
  const hostfile = join(folderOf(), 'hosts');
  const { exitCode, stdout, stderr } = await splace([...JOB, '--hostfile', hostfile, ...flags]);
  expect([exitCode, stdout, existsSync(hostfile)]).toEqual([2, '', false]);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

describe('the cache', () => {
  const setUp = () => {
    const folder = folderOf({
      't.csv': '0,3,5\n',
      'top.conf': 'Include part.conf\n',
      'part.conf': 'SwitchName=a Nodes=n[1-2]\n',
    });
    const shelf = join(folder, 'cache/plans');
    const args = ['plan', '-N2', '--pattern', 't.csv', '--topology', 'top.conf'];
    const plan = (...flags) => splaceJson([...args, ...flags], { cwd: folder, env: { SPLACE_CACHE_DIR: 'cache' } });
    const tamper = (change) => {
      const entry = join(shelf, readdirSync(shelf)[0]);
      writeFileSync(entry, change(read(entry)));
    };
    const mark = () => tamper((text) => text.replace('"seed":0', '"seed":99'));
    return { folder, shelf, plan, tamper, mark };
  };

  test('answers the same request, unless --no-cache', async () => {
    const { plan, mark } = setUp();
    await plan();
    mark();
    expect([(await plan()).seed, (await plan('--no-cache')).seed]).toEqual([99, 0]);
  });

  test('follows the content of every file', async () => {
    const { folder, plan } = setUp();
    await plan();
    writeFileSync(join(folder, 't.csv'), '0,5,5\n');
    expect((await plan()).ranks).toHaveLength(6);
    writeFileSync(join(folder, 'part.conf'), 'SwitchName=a Nodes=m[1-2]\n');
    expect((await plan()).nodes[0].host).toBe('m1');
  });

  test('replaces a damaged entry', async () => {
    const { plan, tamper } = setUp();
    const first = await plan();
    tamper((text) => text.slice(0, 50));
    expect(await plan()).toEqual(first);
  });

  test('is not trusted if others can write to it', async () => {
    const { shelf, plan, mark } = setUp();
    await plan();
    mark();
    chmodSync(shelf, 0o777);
    expect((await plan()).seed).toBe(0);
  });
});

describe('settings', () => {
  test("come from flags, then variables, then the user's file, then the site's", async () => {
    const env = {
      SPLACE_SITE_CONFIG: join(
        folderOf({
          'site.yaml': 'topology: t.conf\nmapper: ptram\neffort: high\nseed: 1',
          't.conf': 'SwitchName=a Nodes=x[1-8]',
        }),
        'site.yaml',
      ),
      XDG_CONFIG_HOME: folderOf({ 'splace/config.yaml': 'mapper: block\neffort: normal\nseed: 2' }),
      SPLACE_EFFORT: 'low',
      SPLACE_SEED: '3',
    };
    const { nodes, ...plan } = await splaceJson([...JOB, '--seed', '4'], { env });
    expect([nodes[0].host, plan.mapper, plan.effort, plan.seed]).toEqual(['x1', 'block', 'low', 4]);
  });

  test("the site's routes are not applied to the user's topology", async () => {
    const env = { SPLACE_SITE_CONFIG: fileOf('site.yaml', `topology: ${SMALL.topology}\nroutes: ${SMALL.routes}`) };
    expect((await splaceJson(JOB, { env })).routes).toBe('tables');
    expect((await splaceJson([...JOB, '--topology', 'slurm/one-machine/topology.conf'], { env })).routes).toBe(
      'modelled',
    );
  });

  test("a fault in the site's routes costs a line, not the plan", async () => {
    const env = {
      SPLACE_SITE_CONFIG: fileOf(
        'site.yaml',
        `topology: ${SMALL.topology}\nroutes: ${fileOf('cut', read(SMALL.routes).slice(0, 900))}`,
      ),
    };
    expect(await splace(JOB, { env })).toMatchObject({
      exitCode: 0,
      stderr: expect.stringContaining('the routes are left out'),
    });
  });

  test('wrong ones are named with their place', async () => {
    const config = (text) => ({ env: { SPLACE_CONFIG: fileOf('c.yaml', text) } });
    expect((await splace(JOB, config('seed: 1\neffort: huge'))).stderr).toMatch(/c.yaml:2: expected one of low/);
    expect((await splace(JOB, config('\n\nefort: low'))).stderr).toMatch(/c.yaml:3: there is no setting "efort"/);
    expect((await splace(JOB, { env: { SPLACE_MAPPER: 'x' } })).stderr).toMatch(/SPLACE_MAPPER: expected one of auto/);
  });
});
