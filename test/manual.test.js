import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { describeWith, read } from './helpers/index.js';
import { useWorkshop } from './helpers/workshop.js';

const PAGES = ['README.md', ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []))];

const blocksIn = (page, kind) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${kind}\\n(.*?)^\`\`\``, 'gms'))].map(([, text]) => text);
const commandsIn = (session) => session.match(/(?<=^\$ ).*/gm).join('\n');
const anchorsIn = (page) =>
  read(page)
    .match(/(?<=^#+ ).*/gm)
    .map((title) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const broken = [...read(page).matchAll(/\]\(([^):#]*)(?:#([^)]+))?\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor && !anchorsIn(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('the README lists every page', () => {
  expect(PAGES.slice(1).filter((page) => !read('README.md').includes(`](${page})`))).toEqual([]);
});

describeWith(
  'slurm',
  'mpich',
  'openmpi',
  'simgrid',
  'graphviz',
)("the manual's commands", () => {
  const run = useWorkshop();
  const scripts = PAGES.slice(1).flatMap((page) =>
    [...blocksIn(page, 'sh'), ...blocksIn(page, 'console').map(commandsIn)].map((script) => [
      page,
      script.split('\n')[0],
      script,
    ]),
  );

  test('print what the README shows', async () => {
    const [session] = blocksIn('README.md', 'console');
    const { stdout, stderr } = await run(commandsIn(session));
    expect(`${stderr}\n${stdout}\n`).toContain(session.replace(/^\$ .*\n/, ''));
  });

  test.each(scripts)('work in %s: %s', async (_page, _start, script) => {
    const { exitCode, stderr } = await run(script);
    expect(exitCode, stderr).toBe(0);
  });
});
