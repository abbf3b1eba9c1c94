import { execa } from 'execa';
import { afterAll, expect, test } from 'vitest';
import { renameHosts } from '../../src/fabric/node-names.ts';
import { administer, underSalloc, useCluster } from '../helpers/cluster.js';
import {
  describeWith,
  fabricOf,
  fileOf,
  folderOf,
  read,
  SMALL,
  SMALL_FLAGS,
  splace,
  splaceJson,
} from '../helpers/index.js';

const withHostNames = (file) => read(file).replace(/\bn(\d\d)\b/g, 'h$1');
const leafOf = (fabric, name) => fabric.hosts.get(name)?.[0].switch;

test('hosts may trade names, and one that runs two nodes keeps its own', async () => {
  const fabric = await fabricOf(read(SMALL.topology));
  const hostOf = { n01: 'n05', n05: 'n01', n09: 'n13.example.org', a: 'n02', b: 'n02' };
  const renamed = renameHosts(
    fabric,
    Object.entries(hostOf).map(([node, host]) => ({ node, host })),
  );
  expect(['n01', 'n05', 'n09', 'n13', 'n02', 'a'].map((name) => leafOf(renamed, name))).toEqual(
    ['n05', 'n01', 'n13', 'none', 'n02', 'none'].map((name) => leafOf(fabric, name)),
  );
});

describeWith('slurm')("nodes whose host names are not Slurm's names", () => {
  useCluster({ prepare: () => Object.assign(process.env, { CLUSTER_HOSTS: 'h' }) });
  afterAll(() => delete process.env.CLUSTER_HOSTS);
  const flags = () => `--topology ${fileOf('cabling', withHostNames(SMALL.topology))} --routes ${SMALL.routes}`;
  const JOB = '-n 16 --pattern stencil:4x4';

  test("select and batch choose by the cabling, and print Slurm's names", async () => {
    const line = `-N4 --strategy conflict-free ${flags()}`;
    const { stdout: expected } = await splace(`select -N4 --strategy conflict-free ${SMALL_FLAGS.join(' ')}`);
    expect(await splace(`select ${line}`)).toMatchObject({ stdout: expected, stderr: '' });
    expect((await splace(`batch --pin ${line} true`)).stdout).toContain(`--nodelist=${expected}`);
  });

  test('run places ranks as it would if the names were the same', async () => {
    const report = "sh -c 'echo $SLURM_PROCID $SLURMD_NODENAME $(hostname)'";
    const { stdout, stderr } = await underSalloc(
      '-w n[03-06] --ntasks-per-node=4',
      `$SPLACE run --strict ${JOB} ${flags()} ${report} | sort -n`,
    );
    const { ranks } = await splaceJson(['plan', '-w', 'n[03-06]', ...JOB.split(' '), ...SMALL_FLAGS]);
    expect(stdout, stderr).toBe(ranks.map(({ host }, rank) => `${rank} ${host} h${host.slice(1)}`).join('\n'));
  });

  test('doctor finds every node in the fabric', async () => {
    const { findings } = await splaceJson(`doctor --no-job --mpicc /no/such ${flags()}`.split(' '));
    expect(findings.filter(({ topic }) => topic === 'topology').map(({ status }) => status)).toEqual(['ok']);
  });

  test('Slurm is asked for host names only when the fabric lacks a node', async () => {
    const folder = folderOf({
      scontrol: `#!/bin/sh\necho "$*" >>"$0.log"\nPATH=\${PATH#*:} exec scontrol "$@"\n`,
      'scontrol.log': '',
    });
    const asked = async (fabric) => {
      await underSalloc('-N2', `PATH=${folder}:$PATH $SPLACE plan --pattern ring ${fabric}`);
      return read(`${folder}/scontrol.log`).includes('show nodes');
    };
    expect([await asked(SMALL_FLAGS.join(' ')), await asked(flags())]).toEqual([false, true]);
  });

  test('a cached plan is not used once a node has another host', async () => {
    const line = `$SPLACE plan --json --pattern ring ${flags()}`;
    const crossesLeaves = async () =>
      JSON.parse((await underSalloc('-w n[01-02]', line)).stdout).metrics.planned.busiestSwitchLink > 0;
    expect(await crossesLeaves()).toBe(false);
    await administer('scontrol', ['update', 'NodeName=n02,n16', 'NodeHostname=h16,h02']);
    expect((await execa('scontrol', ['show', 'node', 'n02'])).stdout).toContain('NodeHostName=h16');
    expect(await crossesLeaves()).toBe(true);
  });
});
