import { chmodSync, chownSync, lchownSync, mkdirSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { afterEach, expect, test, vi } from 'vitest';
import { Cache } from '../../src/support/cache.ts';
import { chooseCacheFolder } from '../../src/support/cache-folder.ts';
import { writeScratch } from '../../src/support/scratch.ts';
import { whyPathIsExposed } from '../../src/support/trust.ts';
import { compile, describeWith, fileOf, folderOf, splace } from '../helpers/index.js';

const [STRANGER, SHARED_GROUP] = [54_321, 54_322];

function folderWith(mode, uid = 0, gid = 0) {
  const folder = join(folderOf(), 'folder');
  mkdirSync(folder);
  chownSync(folder, uid, gid);
  chmodSync(folder, mode);
  return folder;
}

function linkTo(target, folder = folderOf(), uid = 0) {
  symlinkSync(target, join(folder, 'link'));
  lchownSync(join(folder, 'link'), uid, 0);
  return join(folder, 'link');
}

const SAFE = [
  ['a sticky folder such as /tmp', () => folderWith(0o1777)],
  ['sticky project scratch', () => folderWith(0o3770, 0, SHARED_GROUP)],
  ["a folder that the user's private group can write to", () => folderWith(0o775)],
  ['a linked home', () => linkTo(folderOf())],
  ['a relative link', () => linkTo('.')],
];
const EXPOSED = [
  ['a folder that all can write to', () => folderWith(0o777), /other users can write to \S+folder /],
  ['a folder that a shared group can write to', () => folderWith(0o2770, 0, SHARED_GROUP), /chmod go-w/],
  ["another user's folder", () => folderWith(0o755, STRANGER), /folder belongs to another user/],
  ["another user's sticky folder", () => folderWith(0o1777, STRANGER), /belongs to another user/],
  ["another user's link in /tmp", () => linkTo(folderOf(), folderWith(0o1777), STRANGER), /link belongs to another/],
  ['a link to an open folder', () => linkTo(folderWith(0o777)), /other users can write/],
  ['a link in an open folder', () => linkTo(folderOf(), folderWith(0o777)), /other users can write/],
];

// Only root can give files away.
describeWith('root')('on a shared machine', () => {
  const umask = process.umask();
  afterEach(() => {
    process.umask(umask);
    vi.unstubAllEnvs();
  });

  test.each(SAFE)('the cache works under %s', (_, make) => {
    const cache = new Cache(join(make(), 'a/cache'));
    expect(cache.store('plans', 'entry', 'x')).toBe(cache.find('plans', 'entry'));
  });

  test.each(EXPOSED)('the cache is neither read nor made under %s', (_, make, cause) => {
    const parent = make();
    const cache = new Cache(join(parent, 'cache'));
    expect(() => cache.store('plans', 'entry', 'x')).toThrow(cause);
    expect(readdirSync(parent)).toEqual([]);
    execaSync('install', ['-D', '/dev/null', cache.pathOf('plans', 'entry')]);
    expect([cache.find('plans', 'entry'), cache.names('plans')]).toEqual([undefined, []]);
  });

  test.each([
    ['belongs to another user', (path) => chownSync(path, STRANGER, 0)],
    ['others can write to', (path) => chmodSync(path, 0o666)],
    ['is a link', (path) => execaSync('ln', ['-sf', fileOf('elsewhere', 'x'), path])],
  ])('an entry that %s is replaced', (_, expose) => {
    const cache = new Cache(folderOf());
    expose(cache.store('plans', 'entry', 'x'));
    expect(cache.find('plans', 'entry')).toBeUndefined();
    expect(cache.store('plans', 'entry', 'x')).toBe(cache.find('plans', 'entry'));
  });

  test.each(
    [
      ['has no members', 'ann:*:GID:', 'ann:*:0:GID:::', true],
      ['lists its user', 'ann:*:GID:ann', 'ann:*:0:GID:::', true],
      ['has another member', 'ann:*:GID:ann,bob', 'ann:*:0:GID:::', false],
      ["is another user's", 'ann:*:GID:', `ann:*:${STRANGER}:GID:::`, false],
      ["is not its user's primary group", 'ann:*:GID:', 'ann:*:0:7:::', false],
      ['has the name of no user', 'lab:*:GID:', '', false],
    ].map((row, index) => [...row, 60_100 + index]),
  )('a group that only a stand-in for LDAP knows, and that %s', (_, group, user, isPrivate, gid) => {
    const script = `#!/bin/sh\n[ $1 = group ] && echo '${group}' || echo '${user}'`.replaceAll('GID', gid);
    const getent = fileOf('getent', script);
    chmodSync(getent, 0o755);
    vi.stubEnv('PATH', join(getent, '..'));
    expect(whyPathIsExposed(folderWith(0o775, 0, gid)) === undefined).toBe(isPrivate);
  });

  test('a home in a project folder holds the cache, unless all can write there or the home was swapped', () => {
    const project = folderWith(0o2775, STRANGER, SHARED_GROUP);
    const home = join(project, 'ann');
    mkdirSync(home);
    const cache = new Cache(join(home, '.cache/splace'), home);
    expect(cache.store('plans', 'entry', 'x')).toBe(cache.find('plans', 'entry'));
    chmodSync(project, 0o2777);
    expect(cache.find('plans', 'entry')).toBeUndefined();
    chmodSync(project, 0o2775);
    chownSync(home, STRANGER, SHARED_GROUP);
    expect(cache.find('plans', 'entry')).toBeUndefined();
  });

  test('a cache under a project folder moves to the home, also where ~/.cache leads there', () => {
    const [project, home] = [folderWith(0o2775, 0, SHARED_GROUP), folderOf()];
    const usual = join(home, '.cache/splace');
    const note = expect.stringMatching(/since other users can write to \S+folder /);
    expect(chooseCacheFolder(join(project, 'cache'), home)).toEqual({ path: usual, note });
    symlinkSync(project, join(home, '.cache'));
    expect(chooseCacheFolder(usual, home)).toEqual({ path: join(home, '.splace-cache') });
    expect(chooseCacheFolder(join(project, 'cache'), '/nonexistent')).toEqual({ path: join(project, 'cache') });
  });

  test('no umask opens what is stored or built', async () => {
    const root = join(folderOf(), 'cache');
    process.umask(0);
    new Cache(root).store('plans', 'entry', 'x');
    await new Cache(root).build('helpers', 'made', async (cwd) => execaSync('touch', ['made'], { cwd }));
    expect(execaSync('find', [root, '-perm', '/022']).stdout).toBe('');
  });

  test('temporary files keep out of an open TMPDIR', () => {
    vi.stubEnv('TMPDIR', folderWith(0o777));
    const path = writeScratch('hosts', 'x');
    expect([readdirSync(process.env.TMPDIR), whyPathIsExposed(path)]).toEqual([[], undefined]);
    execaSync('rm', ['-r', join(path, '..')]);
  });

  test('--plan runs from shared scratch, but not if another user could have written it', async () => {
    const plan = join(folderWith(0o2770, 0, SHARED_GROUP), 'plan');
    process.umask(0o002);
    await splace(`plan -N1 -n1 --pattern ring -o ${plan}`, { reject: true });
    const run = () => splace(`run --launcher local --plan ${plan} echo ran`);
    expect([statSync(plan).gid, (await run()).stdout]).toEqual([SHARED_GROUP, 'ran']);
    chmodSync(plan, 0o664);
    expect(await run()).toMatchObject({ stdout: '', stderr: expect.stringMatching(/other users can/), exitCode: 2 });
    chmodSync(plan, 0o644);
    chownSync(plan, STRANGER, 0);
    expect((await run()).stderr).toMatch(/belongs to another user.*\n.*run a copy/);
  });

  describeWith('compiler')('the SPANK plugin', () => {
    test('judges the path to its planner as the cache does, and trusts a named owner', () => {
      const main =
        '#include "trust.h"\nint main(int n, char **words) { return path_is_exposed(words[1], words[n - 1]); }';
      const judge = compile('cc', 'judge', '-Iplugins/spank', fileOf('main.c', main), 'plugins/spank/trust.c');
      const isExposed = (folder, owner = 'root') => {
        execaSync('install', ['/dev/null', join(folder, 'planner')]);
        return execaSync(judge, [join(folder, 'planner'), owner], { reject: false }).exitCode === 1;
      };
      expect([...SAFE, ...EXPOSED].filter(([, make]) => isExposed(make()))).toEqual(EXPOSED);
      const software = folderWith(0o755, Number(execaSync('id', ['-u', 'daemon']).stdout));
      expect([isExposed(software), isExposed(software, 'daemon')]).toEqual([true, false]);
    });
  });
});
