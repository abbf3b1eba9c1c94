import { execa } from 'execa';
import { join } from 'shlex';
import { describe, expect, test } from 'vitest';
import { BIN, SMALL_FLAGS, splace } from '../helpers/index.js';

const STENCIL = ['-N', '8', '--pattern', 'stencil:4x4x4'];

test.each([
  ['-N 8 --pattern stencil:4x4x4', /^Placement is predicted to be worth it: the busiest link carries \d+% less$/m],
  ['-N 8 --pattern stencil:4x4x4', /^The bottleneck is a node's own link, n\d+ to \S+, with 12.0 MiB$/m],
  ['-N 8 --pattern stencil:4x4x4', /^No placement puts less on the busiest link$/m],
  [
    '-N 8 --pattern stencil:4x4x4 --mapper block',
    /^No placement puts less than 12.0 MiB on the busiest link, so at most 40% is left to gain$/m,
  ],
  ['-N 8 -n 64 --pattern alltoall', /^Placement is not predicted to be worth it: the busiest link carries about/m],
  ['-N 1 -n 8 --pattern ring', /not predicted to be worth it: no traffic leaves a node$/],
  ['-N 8 -n 64 --pattern ring --mapper cyclic', /predicted to be worse than Slurm's default: .* more$/m],
  [
    '-N 8 --pattern stencil:4x4x4 --mapper block',
    /predicted to gain nothing: the busiest link carries about as much$/m,
  ],
])('plan %s gives its answer', async (job, answer) => {
  expect((await splace(['plan', ...job.split(' '), ...SMALL_FLAGS])).stdout).toMatch(answer);
});

describe.each([
  ['plan', ['plan', ...STENCIL]],
  ['run', ['run', '--launcher', 'local', '--dry-run', ...STENCIL, 'true']],
])('the answer of %s', (_, words) => {
  const onTerminal = async (env) =>
    (
      await execa('script', ['-qec', join([process.execPath, BIN, ...words]), '/dev/null'], {
        env: { TERM: 'xterm', ...env },
        stdin: 'ignore',
      })
    ).stdout;

  test('is coloured on a terminal', async () => {
    expect(await onTerminal({ NO_COLOR: undefined })).toContain(
      '\x1b[1;36mPlacement is predicted to be worth it\x1b[0m',
    );
  });

  test('is plain under NO_COLOR and in a pipe', async () => {
    for (const output of [await onTerminal({ NO_COLOR: '1' }), (await splace(words, { all: true })).all]) {
      expect(output).toContain('worth it: ');
      expect(output).not.toContain('\x1b');
    }
  });
});
