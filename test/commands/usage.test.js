import { execa } from 'execa';
import { beforeAll, describe, expect, test } from 'vitest';
import { fileOf, read, splace } from '../helpers/index.js';

test.each([
  ['plna', /no command "plna"\n {2}Did you mean `splace plan`/],
  ['rnu ./app', /Did you mean `splace run`/],
  ['fabric shwo', /no command "fabric shwo"\n {2}Did you mean `splace fabric show`/],
  ['fabrik show', /Did you mean `splace fabric show`/],
  ['xylophone', /no command "xylophone"\n {2}`splace --help` lists/],
  ['plan --patern ring', /no option --patern\n {2}Did you mean --pattern\?/],
])('splace %s is refused with a suggestion', async (line, message) => {
  expect(await splace(line, { stdin: 'ignore' })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(message),
  });
});

test.each(['--version', 'fabric', 'fabric --help', 'help plan'])('splace %s is no mistake', async (line) => {
  expect(await splace(line, { stdin: 'ignore' })).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining('splace'),
  });
});

describe('bash completes', () => {
  let script;
  beforeAll(async () => {
    script = fileOf('completion', (await splace('completion')).stdout);
  });

  test.each([
    ['sc', ['schedule', 'score']],
    ['fabric r', ['route']],
    ['run -N 2 --reo', ['--reorder']],
    ['plan --effort ', ['low', 'normal', 'high']],
    ['plan --effort = h', ['high']],
    ['plan --effort =', ['low', 'normal', 'high']],
    ['runtime build --st', ['--static']],
    // Where we offer nothing, bash offers files.
    ['plan --topology ', []],
  ])('splace %s', async (line, offered) => {
    // biome-ignore lint/suspicious/noTemplateCurlyInString: it is for bash to expand
    const call = 'source "$0"; COMP_WORDS=(splace "$@"); COMP_CWORD=$#; _splace; echo "${COMPREPLY[*]}"';
    expect((await execa('bash', ['-uc', call, script, ...line.split(' ')])).stdout).toBe(offered.join(' '));
  });
});

test("oclif's completion for zsh knows the commands", async () => {
  await splace('autocomplete --refresh-cache', { reject: true });
  expect(read(`${process.env.XDG_CACHE_HOME}/splace/autocomplete/functions/zsh/_splace`)).toMatch(/doctor\[/);
});
