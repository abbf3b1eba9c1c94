import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Cache } from '../../src/support/cache.ts';
import { draftPath } from '../../src/support/drafts.ts';
import { watch } from '../helpers/cluster.js';
import { describeWith, fileOf, folderOf, splace } from '../helpers/index.js';

const PATIENTLY = { timeout: 30_000 };

function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

test("a kill just before -o is put in place leaves the old file, and the next run clears the dead one's draft", async () => {
  const output = fileOf('plan', 'old');
  const folder = join(output, '..');
  const killer = fileOf(
    'killer.cjs',
    `require('fs').renameSync = () => process.kill(process.pid, 'SIGKILL'); require('module').syncBuiltinESMExports();`,
  );
  const line = `plan -N2 -n4 --pattern ring --no-cache -o ${output}`;
  expect(await splace(line, { env: { NODE_OPTIONS: `--require=${killer}` } })).toMatchObject({ signal: 'SIGKILL' });
  expect([readFileSync(output, 'utf8'), readdirSync(folder).length]).toEqual(['old', 2]);
  const living = draftPath(output);
  writeFileSync(living, '');
  await splace(line, { reject: true });
  expect(readdirSync(folder).map((name) => join(folder, name))).toEqual([living, output]);
});

test('the ranks do not outlive a killed splace', async () => {
  const script = 'trap "echo caught; exec sleep 100 >&- 2>&-" USR2; echo "pid $$."; while :; do sleep 0.1; done';
  const job = splace(['run', '--launcher=local', '-n1', 'sh', '-c', script]);
  const printed = watch(job.stdout);
  await printed(/pid \d+\./);
  // Once splace passes a signal on, it has finished starting the rank.
  process.kill(job.pid, 'SIGUSR2');
  await printed(/caught/);
  process.kill(job.pid, 'SIGKILL');
  const pid = /\d+/.exec((await job).stdout)[0];
  await expect.poll(() => isRunning(pid), PATIENTLY).toBe(false);
});

describeWith('mpich')('while libsplace compiles', () => {
  test.each(['SIGKILL', 'SIGTERM'])('%s leaves no library, and its draft is cleared', async (signal) => {
    const [root, TMPDIR] = [folderOf(), folderOf()];
    const script = `#!/bin/sh\ncase "$*" in *' -c '*) kill -${signal.slice(3)} $SPLACE_PID; exit 1;; esac\nexec mpicc.mpich "$@"`;
    const note = fileOf('pid.cjs', 'process.env.SPLACE_PID = process.pid');
    const env = { SPLACE_CACHE_DIR: root, TMPDIR, NODE_OPTIONS: `--require=${note}` };
    expect(await splace(['runtime', 'build', '--mpicc', fileOf('mpicc', script)], { env })).toMatchObject({ signal });
    expect(readdirSync(join(root, 'runtimes'))).toEqual([expect.stringMatching(/^\./)]);
    expect(readdirSync(new Cache(root).open('runtimes'))).toEqual([]);
  });
});
