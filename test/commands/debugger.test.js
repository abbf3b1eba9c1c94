import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { splaceCommand } from '../../src/support/package-path.ts';
import { BIN, folderOf } from '../helpers/index.js';

/** Starts a command that waits for its pattern, which is a pipe. Should a debugger open, it takes any free port. */
async function startWaiting([file, ...words], command) {
  const pipe = join(folderOf(), 'pattern');
  await execa('mkfifo', [pipe]);
  const options = { reject: false, timeout: 20_000, env: { NODE_OPTIONS: '--inspect-port=127.0.0.1:0' } };
  return { pipe, child: execa(file, [...words, ...command.split(' '), '-n2', '--pattern', pipe, 'true'], options) };
}

test.each(['run --launcher local', 'batch'])('SIGUSR1 ends a busy `%s`, and opens no debugger', async (command) => {
  const { pipe, child } = await startWaiting([process.execPath, BIN], command);
  const writer = await open(pipe, 'w');
  child.kill('SIGUSR1');
  expect(await child).toMatchObject({ signal: 'SIGUSR1', stderr: '' });
  await writer.close();
});

test.each([
  ['as a command', [BIN]],
  ['as splace starts itself', splaceCommand()],
])('not even a SIGUSR1 while Node starts opens it, %s', async (_, start) => {
  for (let delay = 0; delay < 80; delay += 5) {
    const { child } = await startWaiting(start, 'run --launcher local');
    await setTimeout(delay);
    const timer = setInterval(() => child.kill('SIGUSR1'), 1);
    const { signal, stderr } = await child.finally(() => clearInterval(timer));
    expect([signal, stderr]).toEqual(['SIGUSR1', expect.not.stringContaining('Debugger listening')]);
  }
});

test('a debugger that opened before splace was read does not stay', async () => {
  const early = `data:text/javascript,import { open } from 'node:inspector'; open(0, '127.0.0.1');`;
  const { child } = await startWaiting([process.execPath, '--import', early, BIN], 'run --launcher local');
  expect(await child).toMatchObject({ signal: 'SIGUSR1' });
});
