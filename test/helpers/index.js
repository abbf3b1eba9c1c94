import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { execa, execaSync } from 'execa';
import { describe, inject } from 'vitest';
import { readFabric } from '../../src/fabric/read-fabric.ts';
import { sourceOf } from '../../src/input/source.ts';

export const BIN = resolve('bin/run.js');
export const SMALL = {
  topology: resolve('examples/fabric/ibnetdiscover.txt'),
  routes: resolve('examples/fabric/opensm-lfts.dump'),
};
export const SMALL_FLAGS = ['--topology', SMALL.topology, '--routes', SMALL.routes];

export const fixture = (path) => resolve('test/fixtures', path);
export const read = (path) => readFileSync(path, 'utf8');

/** A suite that is skipped, and named at the end, where the machine lacks one of the requirements. */
export const describeWith = (...needs) => describe.skipIf(needs.some((need) => inject('missing').includes(need)));

/** A new folder holding these files. */
export function folderOf(files = {}) {
  const folder = mkdtempSync(join(inject('scratch'), 'case-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content, { mode: 0o755 });
  }
  return folder;
}

export const fileOf = (name, content) => join(folderOf({ [name]: content }), name);

export function splace(args, options = {}) {
  const words = typeof args === 'string' ? args.split(' ') : args;
  return execa(process.execPath, [BIN, ...words], { reject: false, timeout: 100_000, ...options });
}

export async function splaceJson(args, options) {
  const { stdout, stderr, exitCode } = await splace([...args, '--json'], options);
  if (exitCode !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

export function compile(compiler, name, ...args) {
  const output = join(folderOf(), name);
  execaSync(compiler, ['-O2', '-Wall', '-Wextra', '-Werror', '-o', output, ...args]);
  return output;
}

export const fabricOf = (text, routes) =>
  readFabric({ topology: sourceOf('topology', text), routes: routes && [sourceOf('routes', routes)] });

/** Traffic as `{ 'source>target': bytes }`. */
export function pairsOf({ ranks, start, targets, bytes }) {
  const pairs = {};
  for (let rank = 0; rank < ranks; rank++) {
    for (let entry = start[rank]; entry < start[rank + 1]; entry++) pairs[`${rank}>${targets[entry]}`] = bytes[entry];
  }
  return pairs;
}

/** The rows of a `routes.tsv`, which `ibtracert` traced. */
export function tracesIn(path) {
  const [names, ...rows] = read(path)
    .trimEnd()
    .split('\n')
    .map((line) => line.split('\t'));
  return rows.map((cells) => Object.fromEntries(names.map((name, column) => [name, cells[column]])));
}

export const pathOf = ({ hops }) => hops.map(({ guid, port }) => `${guid}:${port}`).join(',');
