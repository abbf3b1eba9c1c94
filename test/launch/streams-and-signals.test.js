import { setTimeout } from 'node:timers/promises';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { queue, useCluster, watch } from '../helpers/cluster.js';
import { describeWith, splace } from '../helpers/index.js';

const run = (script, options) => splace(['run', '-Q', '-N2', 'sh', '-c', script], options);

/** Starts a job in a process group of its own, as a shell would, and waits until both ranks run. */
async function start(script = '') {
  const job = splace(['run', '-N2', 'sh', '-c', `${script} echo ready; while :; do sleep 0.1; done`], {
    detached: true,
  });
  const [printed, complained] = [watch(job.stdout), watch(job.stderr)];
  await printed(/ready\nready/);
  return { job, printed, complained };
}

describeWith('slurm')('under splace run, as under srun', () => {
  useCluster();

  test('stdin reaches the ranks, and stdout is theirs alone', async () => {
    expect(await run('cat; echo err >&2', { input: 'in\n' })).toMatchObject({
      stdout: 'in\nin',
      stderr: 'err\nerr',
      exitCode: 0,
    });
  });

  test.each([
    ['exit $((SLURM_PROCID * 3 + 2))', 5],
    ['kill -SEGV $$', 139],
    ['exec no-such', 127],
  ])('%s gives the exit code %i', async (script, exitCode) => {
    expect(await run(script)).toMatchObject({ exitCode });
  });

  test('a program that no node has gives 2', async () => {
    expect(await splace('run -N2 no-such')).toMatchObject({ exitCode: 2 });
  });

  test.each([
    ['the process', 1],
    ['the process group, as from a terminal', -1],
  ])('one interrupt to %s only shows the status, and two end the job', async (_, sign) => {
    // srun ends a job with SIGINT and SIGKILL together. Ranks that heed both die of whichever arrives first.
    const { job, complained } = await start('trap "" INT;');
    process.kill(sign * job.pid, 'SIGINT');
    await complained(/one more within 1 sec/);
    await setTimeout(2200);
    expect(await queue()).toEqual(['RUNNING']);
    // srun 26.05 compares whole seconds, so both interrupts must fall into the same second of the clock.
    await setTimeout(1020 - (Date.now() % 1000));
    process.kill(sign * job.pid, 'SIGINT');
    await complained(/one more within 1 sec[\s\S]*one more within 1 sec/);
    process.kill(sign * job.pid, 'SIGINT');
    expect(await job).toMatchObject({ exitCode: 137, stderr: expect.stringMatching(/sending Ctrl-C/) });
  });

  test('SIGUSR1 is passed on, and SIGTERM kills the ranks', async () => {
    const { job, printed } = await start('trap "echo caught" USR1;');
    job.kill('SIGUSR1');
    await printed(/caught\ncaught/);
    process.kill(job.pid, 'SIGTERM');
    expect(await job).toMatchObject({ exitCode: 137 });
  });

  test('the nodes are released even when splace is killed', async () => {
    const { job } = await start();
    process.kill(job.pid, 'SIGKILL');
    await expect.poll(queue, { timeout: 20_000 }).toEqual([]);
    await job;
  });

  test.each([
    ...['SIGINT', 'SIGTERM', 'SIGUSR1', 'SIGUSR2'].map((signal) => [
      signal,
      { exitCode: 1, stderr: expect.stringMatching(/^.*queued and waiting.*\n.*has been revoked\.?$/) },
    ]),
    ['SIGKILL', { signal: 'SIGKILL' }],
  ])('%s withdraws a job that waits in the queue', async (signal, result) => {
    const blocker = execa('salloc', ['-Q', '-w', 'n01', '--exclusive', 'cat']);
    await expect.poll(queue, { timeout: 20_000 }).toEqual(['RUNNING']);
    const job = splace('run -w n01 true');
    await watch(job.stderr)(/queued and waiting/);
    process.kill(job.pid, signal);
    expect(await job).toMatchObject(result);
    await expect.poll(queue, { timeout: 20_000 }).toEqual(['RUNNING']);
    blocker.stdin.end();
    await blocker;
  });
});
