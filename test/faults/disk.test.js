import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeWith, folderOf, splace } from '../helpers/index.js';
import { onOwnDisk } from './mounts.js';

const PLAN = 'plan -N2 -n4 --pattern ring';

// The cluster needs the same namespaces.
describeWith('slurm')('a disk that cannot be written', () => {
  test('leaves the old -o file whole, and no draft', async () => {
    const { stdout, stderr } = await onOwnDisk(
      'size=8k',
      `echo old >"$DISK/plan"; fill; splace ${PLAN} -o "$DISK/plan"; echo $?; left`,
    );
    expect(stdout).toBe('1\nleft plan 4');
    expect(stderr).toMatch(/^splace: error: \S+\/plan: cannot write: no space left on device$/);
  });

  test('under stdout is an error in one line', async () => {
    const { stderr, exitCode } = await onOwnDisk('size=4k', `fill; splace ${PLAN} --quiet --json >"$DISK/out"`);
    expect([stderr, exitCode]).toEqual(['splace: error: cannot write to standard output: no space left on device', 1]);
  });

  test('as the home costs a line, and the plan is still made', async () => {
    const { stderr, exitCode } = await onOwnDisk('ro', `HOME=$DISK XDG_CACHE_HOME= splace ${PLAN}`);
    expect(stderr).toMatch(/read-only file system; SPLACE_CACHE_DIR names another; the plan is not cached/);
    expect(exitCode).toBe(0);
  });

  test('is refused for --record before anything starts', async () => {
    const result = await onOwnDisk('ro', 'splace run --launcher local -n1 --record "$DISK" echo ran');
    expect(result).toMatchObject({ stdout: '', stderr: expect.stringMatching(/cannot record there/), exitCode: 2 });
  });
});

test('a missing home is not made', async () => {
  const HOME = join(folderOf(), 'gone');
  const { stderr, exitCode } = await splace(PLAN, { env: { HOME, XDG_CACHE_HOME: '' } });
  expect(stderr).toMatch(/there is no home folder .*; the plan is not cached/);
  expect([exitCode, existsSync(HOME)]).toEqual([0, false]);
});
