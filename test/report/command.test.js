import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fixture, folderOf, read, splace } from '../helpers/index.js';

const PROFILE = 'splace-profile 1\nranks 2\nrank 0 a\nsend host 0 1 8 1\nrank 1 b\nend\n';
const FILES = {
  'run.profile': PROFILE,
  'cut.profile': PROFILE.replace('end\n', ''),
  'cut.json': '{\n"format":',
  text: 'hello\n',
  'empty/note': '',
  'other.conf': 'SwitchName=s Nodes=n[1-2]\n',
};

test.each([
  ['missing', /missing: cannot read/],
  ['text', /text:1: this is neither a plan nor a profile/],
  ['cut.json', /cut.json:2: the plan is cut short/],
  ['cut.profile', /cut.profile:\d+: the profile is cut short/],
  ['empty', /empty: the folder holds no profile/],
  ['run.profile text text', /Unexpected argument/],
  ['run.profile -o nowhere/page.html', /there is no such folder/],
  ['run.profile -o run.profile', /would overwrite its own input/],
  ['run.profile --topology other.conf', /the topology does not have a,b/],
])('report %s is refused', async (line, message) => {
  const cwd = folderOf(FILES);
  expect(await splace(`report ${line}`, { cwd })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(message),
  });
  expect(existsSync(join(cwd, 'report.html'))).toBe(false);
});

test('the same input gives the same page, which carries the licences of what it bundles', async () => {
  const cwd = folderOf();
  for (const name of ['a', 'b']) await splace(['report', fixture('plan-v1.json'), '-o', name], { cwd, reject: true });
  const page = read(join(cwd, 'a'));
  expect(page === read(join(cwd, 'b'))).toBe(true);
  expect(page).toMatch(/@observablehq\/plot [\d.]+\s+Copyright/);
});
