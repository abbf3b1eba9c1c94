import { readdirSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { describeWith, read } from './helpers/index.js';

/** A folder may import only from itself and from the rows below its own. */
const LAYERS = [
  ['cli', 'commands', 'index.ts'],
  ['doctor'],
  ['discover'],
  ['report'],
  ['batch', 'run'],
  ['history', 'launch'],
  ['libsplace', 'slurm'],
  ['matching', 'plan'],
  ['tuning'],
  ['bind', 'schedule', 'select'],
  ['map', 'service'],
  ['fabric', 'hardware', 'mpi', 'pattern'],
  ['input', 'support'],
];

test('imports run one way', () => {
  const layerOf = (path) => LAYERS.findIndex((names) => names.includes(path.split('/')[0]));
  const files = readdirSync('src', { recursive: true }).filter((path) => path.endsWith('.ts'));
  const upward = files.flatMap((file) =>
    [...read(join('src', file)).matchAll(/(?:from |import\()'(\.[^']+)'/g)]
      .map(([, target]) => relative('src', join('src', dirname(file), target)))
      .filter((target) => layerOf(target) < layerOf(file))
      .map((target) => `${file} imports ${target}`),
  );
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
  expect(upward).toEqual([]);
});

describeWith('shellcheck')('shell scripts', () => {
  test('pass shellcheck', async () => {
    const folders = ['.ci', 'bench', 'examples', 'libexec', 'scripts', 'slurm', 'test'];
    const { stdout: scripts } = await execa('grep', ['-rlE', '^#!/bin/(ba)?sh', ...folders], { lines: true });
    expect(scripts).toContain('slurm/cluster');
    expect(
      await execa('shellcheck', ['--external-sources', ...scripts, 'slurm/one-machine/cgroups.sh'], { reject: false }),
    ).toMatchObject({ stdout: '', exitCode: 0 });
  });
});
