import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { administer, hostsReported, jobsSoFar, REPORT, useCluster, whileHolding } from '../helpers/cluster.js';
import { describeWith, fileOf, folderOf, splace } from '../helpers/index.js';

const run = (options, ...rest) => splace(['run', ...options.split(' '), ...rest]);
const NODELIST = ['sh', '-c', '[ $SLURM_PROCID != 0 ] || echo $SLURM_JOB_NODELIST'];
const scontrol = (line) => administer('scontrol', line.split(' '));

describeWith('slurm')('choosing nodes on a Slurm cluster', () => {
  useCluster({ conf: 'PartitionName=upper Nodes=n[09-16] State=UP' });

  test('run gets the set that it chose, around the nodes of other jobs', () =>
    whileHolding('n01,n06,n11', async () => {
      const line = '-N4 --strategy conflict-free';
      const { stdout: chosen } = await splace(`select ${line}`);
      expect((await run(line, ...NODELIST)).stdout).toBe(chosen);
      expect((await run('-N4 --strategy none', ...NODELIST)).stdout).not.toBe(chosen);
    }));

  test('partition, constraint, reservation, GPUs and memory are respected', async () => {
    await scontrol('update NodeName=n[06-07,15] AvailableFeatures=fast ActiveFeatures=fast');
    await scontrol(
      `create reservation ReservationName=r StartTime=now Duration=10 Users=${userInfo().username} Nodes=n[01-02]`,
    );
    const lines = [
      '-p upper',
      '-C fast',
      '--reservation r',
      '-x n[05-16]',
      '--gpus-per-node 5',
      '--mem 2G',
      '--ntasks-per-node 9',
      '--gres gpu:4 --mem 900',
    ];
    const results = [];
    for (const line of lines) results.push(await splace(`select -N2 --strategy compact ${line}`));
    await scontrol('delete ReservationName=r');
    expect(results.map(({ stdout, exitCode }) => stdout || exitCode)).toEqual([
      'n[09-10]',
      'n[06-07]',
      'n[01-02]',
      'n[03-04]',
      1,
      1,
      1,
      'n[03-04]',
    ]);
  });

  test('when the set is taken at the last moment, the same job is relaxed and runs', async () => {
    // This salloc holds the request back until the test has taken the nodes.
    const folder = folderOf({
      salloc: `#!/bin/sh\ntouch "$0.asked"\nuntil [ -e "$0.go" ]; do sleep 0.1; done\nPATH=\${PATH#*:} exec salloc "$@"\n`,
    });
    const job = splace(['run', '-N4', '--select-wait', '1', 'sh', '-c', 'echo $SLURM_JOB_ID'], {
      env: { PATH: `${folder}:${process.env.PATH}` },
    });
    await expect.poll(() => existsSync(`${folder}/salloc.asked`), { timeout: 30_000 }).toBe(true);
    await whileHolding('n[01-04]', async () => {
      const next = (await jobsSoFar()) + 1;
      await execa('touch', [`${folder}/salloc.go`]);
      expect(await job).toMatchObject({
        stdout: new Array(4).fill(next).join('\n'),
        stderr: expect.stringContaining('n[01-04] were not granted within 1 s'),
      });
    });
  });

  test('with too few idle nodes it does not choose', () =>
    whileHolding('n[01-14]', async () => {
      expect((await run('--dry-run -N3 true')).stdout).not.toContain('--nodelist');
      expect((await run('--dry-run -N2 true')).stdout).toContain('--nodelist=n[15-16]');
    }));

  test('under topology/block it excludes the other nodes instead of naming its own', async () => {
    const topology = fileOf(
      't.conf',
      'BlockName=a Nodes=n[01-03]\nBlockName=b Nodes=n[04-05]\nBlockName=c Nodes=n[06-16]\nBlockSizes=2',
    );
    expect((await run(`--dry-run -N2 --topology ${topology} true`)).stdout).toContain('--exclude=n[01-03,06-16]');
    expect((await run(`-N2 --topology ${topology}`, ...NODELIST)).stdout).toBe('n[04-05]');
  });

  test('twenty submissions at once all finish', async () => {
    const results = await Promise.all(
      Array.from({ length: 20 }, () => run('-N4 --exclusive --select-wait 1 -Q echo ran')),
    );
    expect(results.map(({ stdout, exitCode }) => `${exitCode} ${stdout.split('\n').length}`)).toEqual(
      new Array(20).fill('0 4'),
    );
  });

  test("the thesis's spellings work, and never reach Slurm", async () => {
    const graph = fileOf('graph', '4 2\n3\n4\n1\n2\n');
    const hosts = hostsReported(
      (
        await run(
          `-N2 --ntasks-per-node 2 --distribution=pt2pt --metis-file=${graph} --avoid-path-conflict=1`,
          ...REPORT,
        )
      ).stdout,
    );
    expect([hosts[0] === hosts[2], hosts[1] === hosts[3], hosts[0] === hosts[1]]).toEqual([true, true, false]);
  });
});
