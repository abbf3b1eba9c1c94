import { execa } from 'execa';
import { expect, test } from 'vitest';
import { commands } from '../../dist/commands.js';
import { read } from '../helpers/index.js';

const reference = read('docs/commands.md');

test.each([
  ['docs/commands.md', 'scripts/reference.js'],
  ['docs/troubleshooting.md', 'scripts/troubleshooting.js'],
])('%s is what `npm run reference` writes', async (page, script) => {
  const { stdout } = await execa(process.execPath, [script], { stripFinalNewline: false });
  expect(read(page)).toBe(stdout);
});

test('it names every flag under its command', () => {
  const missing = Object.entries(commands).flatMap(([id, { flags = {} }]) => {
    const section = reference.split('\n## ').find((text) => text.startsWith(`splace ${id.replace(':', ' ')}\n`));
    const named = section.match(/--[\w-]+/g) ?? [];
    return Object.keys(flags)
      .filter((name) => !flags[name].hidden && !named.includes(`--${name}`))
      .map((name) => `${id} --${name}`);
  });
  expect(missing).toEqual([]);
});
