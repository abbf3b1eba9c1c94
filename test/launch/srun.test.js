import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { hostsOf } from '../../src/plan/plan.ts';
import { hostsReported, jobsSoFar, REPORT, SBATCH_WAIT, underSalloc, useCluster } from '../helpers/cluster.js';
import { describeWith, fileOf, folderOf, read, splace, splaceJson } from '../helpers/index.js';

const run = (options, ...rest) => splace(['run', ...options.split(' '), ...rest]);
const GRID = '--ntasks-per-node 4 --pattern stencil:4x4';
const planned = async (nodes, options = GRID) =>
  hostsOf(await splaceJson(['plan', '-w', nodes, ...options.split(' ')]));

describeWith('slurm')('splace run on a Slurm cluster', () => {
  useCluster();
  const report = () => fileOf('report', `#!/bin/sh\n${REPORT[2]}\n`);

  describe('puts every rank on its planned node', () => {
    test('from a login prompt, on the nodes that it really got', async () => {
      const { stdout, stderr } = await run(`-N4 --exclude n[01-02,04] --distribution=block:block ${GRID}`, ...REPORT);
      const hosts = hostsReported(stdout);
      expect(hosts).toEqual(await planned([...new Set(hosts)].join(',')));
      expect(hosts.filter((host, rank) => host !== hosts[rank - 1]).length).toBeGreaterThan(4);
      expect(stderr.split('\n').filter((line) => !line.startsWith('splace: '))).toEqual([]);
    });

    test('under salloc, with the size inherited', async () => {
      const { stdout } = await underSalloc(
        '-w n[03-06] --ntasks-per-node=4',
        `$SPLACE run --pattern stencil:4x4 ${report()}`,
      );
      expect(hostsReported(stdout)).toEqual(await planned('n[03-06]'));
    });

    test('in a batch script', async () => {
      const output = join(folderOf(), 'out');
      await execa(SBATCH_WAIT, [
        '-w',
        'n[07-10]',
        '-N4',
        '-n16',
        '--ntasks-per-node=4',
        '-o',
        output,
        '--wrap',
        `$SPLACE run --pattern stencil:4x4 ${report()}`,
      ]);
      expect(hostsReported(read(output))).toEqual(await planned('n[07-10]'));
    });

    test('in a job named by --jobid', async () => {
      const { stdout } = await underSalloc(
        '-w n[03-06] -N4 --exclusive',
        `env -i PATH="$PATH" SLURM_CONF="$SLURM_CONF" $SPLACE run --jobid $SLURM_JOB_ID ${GRID} ${report()}`,
      );
      expect(hostsReported(stdout)).toEqual(await planned('n[03-06]'));
    });

    test('from a stored plan with uneven nodes', async () => {
      const file = join(folderOf(), 'plan.json');
      const plan = await splaceJson([
        'plan',
        '-w',
        'n02,n07,n16',
        '--ntasks-per-node',
        '4,1,4',
        '--pattern',
        'stencil:3x3',
        '-o',
        file,
      ]);
      expect(hostsReported((await run(`--plan ${file}`, ...REPORT)).stdout)).toEqual(hostsOf(plan));
      expect(await underSalloc('-w n[01-03] --exclusive', `$SPLACE run --plan ${file} true`)).toMatchObject({
        exitCode: 2,
        stderr: expect.stringContaining('but not n[07,16]'),
      });
    });

    test('in switch order when there is no pattern', async () => {
      const topology = fileOf(
        't.conf',
        'SwitchName=a Nodes=n01,n03\nSwitchName=b Nodes=n02,n04\nSwitchName=t Switches=a,b',
      );
      expect(hostsReported((await run(`-w n[01-04] --topology ${topology}`, ...REPORT)).stdout)).toEqual([
        'n01',
        'n03',
        'n02',
        'n04',
      ]);
    });
  });

  test.each([
    [undefined, '-N4 -n8'],
    [undefined, '-n20'],
    [undefined, '-n20 --ntasks-per-node=8'],
    [undefined, '-N2 -n7 --gpus-per-task=1'],
    [undefined, '-N2 -n20 -O'],
    [undefined, '-N2-3 -c3'],
    ['-N4 --exclusive', '-n10'],
    ['-N4 --exclusive', '-n2'],
    ['-N4 --exclusive', '--ntasks-per-node=3'],
    ['-N4 --exclusive', '-N2 -r2 -n5'],
    ['-w n[01-04] --exclusive', '-N3 -x n02 -n6 -c2'],
    ['-w n[01-04] --exclusive', '-N2 -w n04,n02 -n3'],
    ['-N3 -n12', '-l'],
    ['-N3 -n12', '-n7'],
  ])('under salloc %s, the block layout of %s is the one srun makes', async (allocation, options) => {
    const launch = async (command) => {
      const script = `${command} ${options} ${report()} | sed 's/^ *[0-9]*: //'`;
      const hosts = hostsReported(
        (await (allocation ? underSalloc(allocation, script) : execa('sh', ['-c', script]))).stdout,
      );
      await expect.poll(async () => (await execa('squeue', ['-h'])).stdout).toBe('');
      return hosts;
    };
    const expected = await launch('srun');
    expect(expected.length).toBeGreaterThan(1);
    expect(await launch('$SPLACE run --mapper block')).toEqual(expected);
  });

  test("Slurm's options reach the allocation or the step, and the program's arguments stay as they are", async () => {
    const args = ['--help', '--pattern', '-N', 'a b', '$(id)', "'", '', '--'];
    const script =
      'squeue -h -j $SLURM_JOB_ID -o "%l %k %j"; squeue -hs -o %j; echo "$KEPT,$DROPPED,$SLURM_HOSTFILE"; printf "<%s>" "$@"';
    const { stdout } = await splace(
      [
        'run',
        '-n1',
        '-t',
        '7',
        '--comment=hi',
        '-l',
        '-K',
        '--export=KEPT,PATH,SLURM_CONF',
        'sh',
        '-c',
        script,
        'sh',
        ...args,
      ],
      {
        env: { KEPT: 'yes', DROPPED: 'no' },
      },
    );
    expect(stdout.split('\n')).toEqual([
      '0: 7:00 hi sh',
      '0: sh',
      '0: yes,,',
      `0: ${args.map((arg) => `<${arg}>`).join('')}`,
    ]);
  });

  test("srun's variables steer the allocation too", async () => {
    const { stdout } = await splace(['run', '-n1', 'squeue', '-h', '-o', '%l'], { env: { SLURM_TIMELIMIT: '9' } });
    expect(stdout).toBe('9:00');
  });

  test("a nested launch does not inherit the outer step's binding", async () => {
    const env = { SLURM_CPU_BIND: 'quiet,mask_cpu:0x1', SLURM_CPU_BIND_LIST: '0x1' };
    const { stdout } = await underSalloc('-N2', '$SPLACE run sh -c "env | grep -c SLURM_CPU_BIND"', { env });
    expect(stdout).toBe('0\n0');
  });

  test('steps started together take different nodes', async () => {
    const folder = folderOf();
    const step = (name) =>
      `$SPLACE run -N2 -n4 sh -c 'touch ${folder}/$(hostname); until [ $(ls ${folder} | wc -l) = 4 ]; do sleep 0.1; done; echo ${name}' &`;
    const { stdout } = await underSalloc('-N4 --exclusive', `${step('a')} ${step('b')} wait`);
    expect(stdout.split('\n').sort().join('')).toBe('aaaabbbb');
  });

  test.each([
    ['-N2 -n4 -m cyclic --ntasks-per-node=2', /distribution cyclic/, ['n01', 'n02', 'n01', 'n02']],
    ['-N2 -n4 -m plane=1 --ntasks-per-node=2', /distribution plane/, ['n01', 'n02', 'n01', 'n02']],
  ])('%s runs as plain srun, with one line', async (options, reason, hosts) => {
    const { stdout, stderr } = await run(`${options} --pattern ring`, ...REPORT);
    expect(hostsReported(stdout)).toEqual(hosts);
    expect(stderr.match(/^splace.*/gm)).toEqual([expect.stringMatching(reason)]);
  });

  test("the user's own arbitrary distribution runs as plain srun, with one line", async () => {
    const line = `$SPLACE run -n3 -m arbitrary -w n02,n01,n02 --pattern ring ${report()}`;
    const { stdout, stderr } = await underSalloc('-w n[01-02] --exclusive', line);
    expect(hostsReported(stdout)).toEqual(['n02', 'n01', 'n02']);
    expect(stderr.match(/^splace.*/gm)).toEqual([expect.stringMatching(/distribution arbitrary/)]);
  });

  test('--multi-prog and heterogeneous steps run as plain srun', async () => {
    const multi = await run(`-n2 --multi-prog ${fileOf('conf', '0 echo a\n1 echo b\n')}`);
    expect([multi.stdout.split('\n').sort(), multi.stderr]).toEqual([
      ['a', 'b'],
      expect.stringMatching(/^splace: .*plain srun$/),
    ]);
    const mixed = await underSalloc('-N2', '$SPLACE run -N1 -n1 echo a : -N1 -n1 echo b');
    expect([mixed.stdout.split('\n').sort(), mixed.stderr]).toEqual([
      ['a', 'b'],
      expect.stringMatching(/^splace: .*heterogeneous/),
    ]);
  });

  test("ranks that do not fit the granted CPUs get srun's own answer", async () => {
    expect(await underSalloc('-N2 --ntasks-per-node=4', '$SPLACE run -n9 -c1 true')).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/9 ranks do not fit.*plain srun\n.*More processors requested/s),
    });
  });

  test.each([
    ['-N2 -n8 --pattern stencil:3x3 true', /has 9 ranks, but the job has 8/],
    ['-N2 --pattern stencil:2,bogus true', /bad pattern/],
    ['-N2 --topology /no/such true', /cannot read/],
    ['-N2 --topology package.json true', /expected a topology/],
    ['-N2 --mapper best true', /--mapper/],
    ['-N2 --plan package.json true', /not a plan/],
    ['-N2 ./no-such', /no program/],
    ['-N2', /no program to run/],
  ])('%s is refused before anything is allocated', async (line, message) => {
    const before = await jobsSoFar();
    expect(await run(line)).toMatchObject({ exitCode: 2, stdout: '', stderr: expect.stringMatching(message) });
    expect(await jobsSoFar()).toBe(before);
  });

  test.each([
    ['-N two true', /whole number/],
    ['-w n[01- true', /bad hostlist/],
  ])('%s is left to srun to refuse, with our reason', async (line, message) => {
    const { exitCode } = await execa('srun', line.split(' '), { reject: false });
    expect(await run(line)).toMatchObject({ failed: true, exitCode, stderr: expect.stringMatching(message) });
  });

  test('a failure after allocating releases the nodes', async () => {
    expect(await run('-N2-3 --pattern stencil:5 true')).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('the job has 3'),
    });
    expect(await run('-N2 --no-such-option true')).toMatchObject({ exitCode: 255 });
    expect(await run('-N2 -p nowhere true')).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/invalid partition/i),
    });
  });

  test('a topology that lacks the nodes costs a line, not the job, unless --strict', async () => {
    const line = `-N2 --topology ${fileOf('t.conf', 'SwitchName=a Nodes=x1')} echo ran`;
    expect(await run(line)).toMatchObject({
      stdout: 'ran\nran',
      stderr: expect.stringContaining('taken to share one switch'),
    });
    expect(await run(`--strict ${line}`)).toMatchObject({ exitCode: 1, stdout: '' });
  });

  test('--quiet quiets both, and a job needs no cache', async () => {
    const env = { SPLACE_CACHE_DIR: '/dev/null/cache', TMPDIR: folderOf() };
    const { stdout, stderr } = await splace(['run', '--quiet', '-w', 'n[01-04]', ...GRID.split(' '), ...REPORT], {
      env,
    });
    expect([hostsReported(stdout), stderr, readdirSync(env.TMPDIR)]).toEqual([await planned('n[01-04]'), '', []]);
  });

  test('a dry run allocates nothing, and prints a launch that works', async () => {
    const before = await jobsSoFar();
    const { stdout } = await run(`--dry-run -w n[05-08] ${GRID}`, ...REPORT);
    expect(await jobsSoFar()).toBe(before);
    expect(hostsReported((await execa('sh', ['-c', stdout])).stdout)).toEqual(await planned('n[05-08]'));
  });
});
