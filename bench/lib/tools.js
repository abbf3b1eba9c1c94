import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { execaSync } from 'execa';

export const scratch = mkdtempSync(join(tmpdir(), 'splace-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export const SPLACE = [process.execPath, resolve('bin/run.js')];

export function writeScratch(name, lines) {
  writeFileSync(join(scratch, name), `${lines.join('\n')}\n`);
  return join(scratch, name);
}

/** Runs a whole command, and returns its output and its seconds. */
export function timed([command, ...args], env = {}) {
  const began = performance.now();
  const { stdout, stderr } = execaSync(command, args, {
    cwd: scratch,
    env: { SPLACE_CACHE_DIR: join(scratch, 'cache'), ...env },
  });
  return { stdout, stderr, seconds: (performance.now() - began) / 1000 };
}

export function medianSeconds(runs, argv, env) {
  return Array.from({ length: runs }, () => timed(argv, env).seconds).sort((a, b) => a - b)[runs >> 1];
}

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** Starts a Markdown table, and returns the function that prints a row. */
export function table(title, ...columns) {
  const row = (...cells) =>
    console.log(`| ${cells.map((cell) => (typeof cell === 'number' ? cell.toFixed(2) : cell)).join(' | ')} |`);
  console.log(`\n${title}\n`);
  row(...columns);
  console.log(`|${'---|'.repeat(columns.length)}`);
  return row;
}
