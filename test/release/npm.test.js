import { cpSync, readdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { beforeAll, describe, expect, test } from 'vitest';
import { useCluster } from '../helpers/cluster.js';
import { describeWith, folderOf, read } from '../helpers/index.js';
import { copyOfWorkingTree, shellIn, testInstallation, VERSION } from './installation.js';

const INSTALL = ['install', '--prefer-offline', '--no-audit', '--no-fund'];

/** Installs as a user would, into a project of their own. */
async function install(source, env = {}) {
  const cwd = folderOf({ 'package.json': '{}' });
  await execa('npm', [...INSTALL, source], { cwd });
  const run = shellIn(cwd, { PATH: `${cwd}/node_modules/.bin:${process.env.PATH}`, ...env });
  return { cwd, root: join(cwd, 'node_modules/splace'), run };
}

test('the lock file names no registry', () => {
  expect(read('package-lock.json')).not.toMatch(/"resolved"|"file:/);
});

describeWith('slurm', 'mpich')('splace from npm', () => {
  useCluster();

  describe('as a tarball', () => {
    let user;
    beforeAll(async () => {
      // Some versions of npm run `prepare` whatever they are told, and other tests are using this dist/.
      const cwd = await copyOfWorkingTree();
      cpSync('dist', join(cwd, 'dist'), { recursive: true });
      symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'));
      cpSync(folderOf({ 'examples/halo': '', 'slurm/build/splace.so': '' }), cwd, { recursive: true });
      await execa('npm', ['pack', '--ignore-scripts'], { cwd });
      // With an empty cache, it must compile libsplace and the rank helper from the sources that it brought.
      user = await install(join(cwd, `splace-${VERSION}.tgz`), { XDG_CACHE_HOME: folderOf() });
    });

    testInstallation(() => user);

    test('brings nothing that was compiled in the checkout, and no path of it', async () => {
      expect(readdirSync(join(user.root, 'examples'))).not.toContain('halo');
      expect(readdirSync(join(user.root, 'slurm'))).not.toContain('build');
      const paths = [`${process.cwd()}/dist`, `${process.cwd()}/src`, realpathSync('node_modules')];
      const found = await execa('grep', ['-rlF', paths.join('\n'), user.root], { reject: false });
      expect(found).toMatchObject({ stdout: '', exitCode: 1 });
    });

    test('has the licence of each bundled library, and does not install those libraries again', () => {
      const scripts = readdirSync(join(user.root, 'dist')).filter((name) => name.endsWith('.js'));
      const bundle = scripts.map((name) => read(join(user.root, 'dist', name))).join('');
      const bundled = new Set(bundle.match(/(?<=^\/\/ (\S+\/)?node_modules\/)(@[^/]+\/)?[^/]+(?!\S*node_modules)/gm));
      const licensed = read(join(user.root, 'dist/LICENCES.txt')).match(/^\S+(?= \d+\.\d+\.\d+$)/gm);
      expect([...bundled]).toEqual(expect.arrayContaining(['@oclif/core', 'execa', 'zod']));
      expect(licensed).toEqual(expect.arrayContaining([...bundled]));
      const installed = readdirSync(join(user.cwd, 'node_modules'));
      expect(installed.filter((name) => ['execa', 'graphology', 'js-yaml'].includes(name))).toEqual([]);
    });

    test('runs the example of the library, whose plan the command takes', async () => {
      const { stdout } = await user.run(
        `cp '${user.root}/examples/pipeline.mjs' . && node pipeline.mjs '${user.root}/examples'`,
      );
      expect(stdout.split('\n')).toEqual([
        'nodes: n[09-12]',
        expect.stringMatching(/^rank 0: n(09|1[0-2]), GPU [0-3], mlx5_[01]$/),
        'neighbor-allgather: aggregate, 8 messages between nodes',
        'neighbor-alltoall: aggregate, 8 messages between nodes',
        'off-node bytes: 16384, by hand 24576',
      ]);
      expect((await user.run('splace report plan.json -o library.html 2>&1')).stdout).toContain('library.html');
    });

    test('has types that pass a strict check, and that catch a mistake', async () => {
      cpSync(join(user.root, 'examples/pipeline.mjs'), join(user.cwd, 'right.mts'));
      writeFileSync(join(user.cwd, 'wrong.mts'), "import { makePlan } from 'splace';\nmakePlan({ effort: 'some' });\n");
      const options = ['--strict', '--noEmit', '--module', 'nodenext', '--lib', 'es2023', '--types', 'node'];
      const { stdout } = await execa(
        resolve('node_modules/.bin/tsc'),
        [...options, '--typeRoots', resolve('node_modules/@types'), 'right.mts', 'wrong.mts'],
        { cwd: user.cwd, reject: false },
      );
      expect(stdout).toMatch(/^wrong\.mts\(2,\d+\): error TS2322: Type '"some"' is not assignable[^\n]*$/);
    });
  });

  describe('as a git URL', () => {
    let user;
    // npm installs the compilers for this, and builds.
    beforeAll(async () => {
      const repository = await copyOfWorkingTree();
      const git = 'git -c user.name=test -c user.email=test@example.org -c commit.gpgsign=false';
      await shellIn(repository)(`git init --quiet && git add --all && ${git} commit --quiet --message=Test`);
      user = await install(`git+file://${repository}`);
    }, 300_000);

    testInstallation(() => user);

    test('has the library and its types', async () => {
      const script = "import('splace').then((splace) => console.log(splace.compressHostlist(['n1', 'n2'])))";
      expect((await user.run(`node --eval "${script}"`)).stdout).toBe('n[1-2]');
      expect(read(join(user.root, 'dist/types/index.d.ts'))).toBe(read('dist/types/index.d.ts'));
    });
  });
});
