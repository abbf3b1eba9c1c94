import { chmodSync, readdirSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { hostsReported, queue, REPORT, useCluster, watch } from '../helpers/cluster.js';
import { BIN, compile, describeWith, fileOf, folderOf, read, SMALL_FLAGS, splace } from '../helpers/index.js';
import { onOwnDisk } from './mounts.js';

const JOB = ['-N2', '--ntasks-per-node=2', '--pattern=ring'];
const PATIENTLY = { timeout: 60_000 };

const pidOf = (daemon) => Number(read(join(dirname(process.env.SLURM_CONF), 'pid', daemon)));
const setDown = (host) => execa('scontrol', ['update', `NodeName=${host}`, 'State=DOWN', 'Reason=test']);
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());

describeWith('slurm', 'compiler')('on the cluster', () => {
  useCluster({ conf: 'MessageTimeout=5' });

  test('a damaged cache is made anew, and never run', async () => {
    const env = { SPLACE_CACHE_DIR: folderOf() };
    const run = async () => {
      const { stdout, stderr, exitCode } = await splace(['run', '-w', 'n[01-02]', ...JOB, ...REPORT], { env });
      return { hosts: hostsReported(stdout), stderr, exitCode };
    };
    const first = await run();
    const files = filesIn(env.SPLACE_CACHE_DIR).filter((path) => !path.includes('/seals/'));
    expect(files.join()).toMatch(/hardware.*helpers.*hostfiles.*plans/);
    const sizes = () => files.map((path) => statSync(path).size);
    const whole = sizes();
    for (const damage of [
      (path) => truncateSync(path, statSync(path).size - 2),
      (path) => writeFileSync(path, 'exit 9'),
    ]) {
      files.forEach(damage);
      expect([await run(), sizes()]).toEqual([{ ...first, exitCode: 0 }, whole]);
    }
  });

  test('a job runs though the cache and TMPDIR are on a full disk', async () => {
    const script = `fill; SPLACE_CACHE_DIR=$DISK TMPDIR=$DISK splace run ${JOB.join(' ')} echo ran; echo $?; left`;
    const { stdout, stderr } = await onOwnDisk('size=4k', script);
    expect(stdout).toBe('ran\nran\nran\nran\n0');
    expect(stderr).toMatch(/no space left on device; ranks are not bound/i);
  });

  test('the SPANK plugin is handed a plain launch if no hostfile would outlast the planner', async () => {
    const words = ['-Q', '-N2', '--exclusive', process.execPath, BIN, 'run', '--emit-launch', ...JOB, 'true'];
    const { stdout, stderr } = await execa('salloc', words, { env: { SPLACE_CACHE_DIR: '/dev/null/cache' } });
    expect(stdout).toMatch(/^Asrun\0/);
    expect(stdout).not.toMatch(/HOSTFILE/);
    expect(stderr).toMatch(/not a directory.*; the job runs as plain srun/);
  });

  describeWith('spank')('the SPANK plugin', () => {
    test('does not start a planner that others can write to', async () => {
      const sources = ['splace', 'launch', 'trust'].map((name) => `plugins/spank/${name}.c`);
      const planner = fileOf('planner', '#!/bin/sh\nprintf "Aecho\\0Aplanted\\0"');
      const stack = `optional ${compile('cc', 'splace.so', '-shared', '-fPIC', ...sources)} planner=${planner}`;
      const path = join(dirname(process.env.SLURM_CONF), 'plugstack.conf');
      writeFileSync(path, stack);
      onTestFinished(() => rmSync(path));
      const run = () => execa('srun', ['--splace-pattern=ring', 'echo', 'ran']);
      expect((await run()).stdout).toBe('planted');
      chmodSync(planner, 0o777);
      expect(await run()).toMatchObject({ stdout: 'ran', stderr: expect.stringMatching(/could replace the planner/) });
    });
  });

  test.each([
    ['KILL', { signal: 'SIGKILL' }],
    ['TERM', { exitCode: 143, stderr: '' }],
  ])('SIG%s between the allocation and the launch starts nothing, and frees the nodes', async (name, result) => {
    const gate = join(folderOf(), 'gate');
    const lstopo = `#!/bin/sh\necho >${gate}\nexec sleep 100`;
    const env = {
      PATH: `${dirname(fileOf('lstopo-no-graphics', lstopo))}:${process.env.PATH}`,
      SPLACE_CACHE_DIR: folderOf(),
    };
    const job = splace(['run', '--quiet', ...JOB, 'echo', 'ran'], { env });
    await expect.poll(() => readdirSync(dirname(gate)), PATIENTLY).toEqual(['gate']);
    process.kill(job.pid, `SIG${name}`);
    expect(await job).toMatchObject({ ...result, stdout: '' });
  });

  test('a node that is down is not chosen', async () => {
    await setDown('n03');
    const { stdout, exitCode } = await splace(['run', '-N4', '--pattern=ring', ...REPORT]);
    expect([exitCode, new Set(hostsReported(stdout)).size]).toEqual([0, 4]);
    expect(stdout).not.toContain('n03');
  });

  test('a node that goes down under the job ends it, and is named', async () => {
    const job = splace(['run', '-w', 'n[05-06]', ...JOB, 'sh', '-c', 'echo up; exec sleep 100']);
    await watch(job.stdout)(/(up\n){4}/);
    await setDown('n06');
    expect(await job).toMatchObject({ failed: true, timedOut: false, stderr: expect.stringMatching(/failure on n06/) });
  });

  test('a node that died unnoticed is named, and the cache is not blamed', async () => {
    process.kill(pidOf('n08'), 'SIGKILL');
    const { stderr, exitCode } = await splace(['run', '--strict', ...SMALL_FLAGS, '-w', 'n[07-08]', ...JOB, 'true'], {
      env: { SPLACE_CACHE_DIR: folderOf() },
    });
    // Slurm keeps the job completing until it has given the node up.
    await setDown('n08');
    expect([exitCode, stderr]).toEqual([1, expect.stringMatching(/could not be surveyed .*n08/)]);
  });

  test('a controller that does not answer is named, and no job is left when it wakes', async () => {
    process.kill(pidOf('slurmctld'), 'SIGSTOP');
    const [run, step] = await Promise.all([
      splace(['run', ...JOB, 'echo', 'ran']),
      splace(['run', '--jobid=1', 'echo', 'ran']),
    ]).finally(() => process.kill(pidOf('slurmctld'), 'SIGCONT'));
    for (const result of [run, step])
      expect(result).toMatchObject({ stdout: '', stderr: expect.stringMatching(/does not answer/), exitCode: 1 });
    await expect.poll(queue, PATIENTLY).toEqual([]);
  });
});
