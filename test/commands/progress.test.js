import { resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { fileOf } from '../helpers/index.js';

/** Runs work of this length under `withProgress`, with the thread blocked as it is while planning. */
async function show(seconds, { terminal }) {
  const program = `
    import { withProgress } from ${JSON.stringify(resolve('src/cli/progress.ts'))};
    await withProgress(async (progress) => {
      progress?.('refining', 0.42);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${seconds * 1000});
    });`;
  const define = { 'import.meta.url': JSON.stringify(import.meta.url) };
  const [{ text }] = buildSync({
    stdin: { contents: program, resolveDir: '.' },
    bundle: true,
    format: 'esm',
    platform: 'node',
    write: false,
    define,
  }).outputFiles;
  const command = `${process.execPath} ${fileOf('work.mjs', text)}`;
  const [file, ...args] = terminal ? ['script', '-qec', command, '/dev/null'] : ['sh', '-c', command];
  return (await execa(file, args, { all: true, stdin: 'ignore', env: { TERM: 'xterm' } })).all;
}

test('slow work shows progress on a terminal, and clears it', async () => {
  const output = await show(4, { terminal: true });
  expect(output).toContain('splace: refining 42%, ');
  expect(output.endsWith('\r\x1b[K')).toBe(true);
});

test('quick work, and work that is not on a terminal, shows nothing', async () => {
  expect(await Promise.all([show(0.1, { terminal: true }), show(3, { terminal: false })])).toEqual(['', '']);
});
