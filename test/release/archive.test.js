import { existsSync, mkdirSync, readdirSync, renameSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, expect, test } from 'vitest';
import { useCluster } from '../helpers/cluster.js';
import { describeWith, fileOf, folderOf, read } from '../helpers/index.js';
import { JOB, PLACED_HALO, shellIn, testInstallation, VERSION } from './installation.js';

const archive = (...words) => execa(process.execPath, ['scripts/archive.js', ...words], { reject: false });

/** A PATH with every program of this one but Node.js and splace. */
function pathWithoutNode() {
  const links = folderOf();
  const seen = new Set(['node', 'nodejs', 'splace']);
  for (const folder of process.env.PATH.split(':').filter((path) => path.startsWith('/') && existsSync(path))) {
    for (const name of readdirSync(folder).filter((program) => !seen.has(program))) {
      seen.add(name);
      symlinkSync(join(folder, name), join(links, name));
    }
  }
  return links;
}

test.each([
  ['too old', '18.19.0', /version 18\.19\.0, and splace needs >=20/],
  ['without its licence', '22.1.0', /has no licence file/],
])('a Node.js that is %s is refused for the archive', async (_, version, message) => {
  const node = join(folderOf({ 'bin/node': `#!/bin/sh\necho ${version} linux-x64\n` }), 'bin/node');
  const output = folderOf();
  expect(await archive('--node', node, '--output', output)).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(message),
  });
  expect(readdirSync(output)).toEqual([]);
});

describeWith(
  'slurm',
  'mpich',
  'modules',
  'spank',
)('the archive, moved after it was unpacked', () => {
  useCluster();
  let cwd;
  let root;
  let bare;
  let file;
  const run = (line) => bare(`eval "$(modulecmd bash load splace)"; ${line}`);

  beforeAll(async () => {
    const made = await archive('--output', folderOf());
    expect(made.exitCode, made.stderr).toBe(0);
    [file, cwd, root] = [made.stdout, folderOf(), join(folderOf(), 'moved')];
    const modules = folderOf();
    bare = shellIn(cwd, { PATH: pathWithoutNode(), MODULEPATH: modules });
    await bare(`tar -xf '${file}' && splace-${VERSION}/bin/splace batch ${JOB} -o out ./halo 2x4x1 >before.sbatch`);
    renameSync(join(cwd, `splace-${VERSION}`), root);
    mkdirSync(join(modules, 'splace'));
    symlinkSync(join(root, 'modulefiles/splace', VERSION), join(modules, 'splace', VERSION));
  });

  testInstallation(() => ({ cwd, root, run }));

  test('is named for its machine, and only its owner may change its files', async () => {
    expect(basename(file)).toBe(`splace-${VERSION}-${process.platform}-${process.arch}.tar.gz`);
    expect((await bare(`find '${root}' -perm /022 -o ! -perm -004 -o -type l`)).stdout).toBe('');
    expect(read(join(root, 'node/LICENSE'))).toContain('Node.js');
  });

  test('has a module that adds splace to PATH, and nothing else', async () => {
    const commands = 'compgen -c | sort -u';
    const [without, loaded] = [await bare(commands), await run(commands)].map(({ stdout }) => stdout.split('\n'));
    expect(without).not.toContain('node');
    const added = loaded.filter((name) => !without.includes(name));
    expect(added).toEqual(['splace']);
    expect((await run('eval "$(modulecmd bash unload splace)"; command -v splace || echo gone')).stdout).toBe('gone');
  });

  test('starts through a chain of links with spaces, and passes exported functions on', async () => {
    await bare(`mkdir 'my bin' && ln -s '${root}' 'current one' && ln -s '../current one/bin/splace' 'my bin/place'`);
    // Only the job's own bash is to read this.
    const noisy = fileOf('noisy', 'echo started');
    const line = `greet() { echo hello; }; export -f greet; BASH_ENV=${noisy} 'my bin/place' run -Q --launcher local -n 1 -N 1 bash -c greet`;
    expect((await bare(line)).stdout).toBe('started\nhello');
  });

  test('writes batch scripts that need no module', async () => {
    await run(`splace batch ${JOB} -o out ./halo 2x4x1 >after.sbatch`);
    expect((await bare('sbatch --wait after.sbatch && cat out')).stdout).toContain(PLACED_HALO);
  });

  test('still places the job of a script from before the move', async () => {
    expect((await run('sbatch --wait before.sbatch && cat out')).stdout).toContain(PLACED_HALO);
  });

  test("installs the site's plugins with its own Node.js, and srun then places by them", async () => {
    const site = folderOf();
    await bare(`make -C '${root}/slurm' install PREFIX=${site} SETTINGS=${site}/etc BUILD=${site}/build`);
    for (const name of ['plugstack.conf', 'cli_filter.lua', 'splace-fabric.service'])
      expect(read(join(site, 'lib/splace', name))).toContain(`${root}/node/bin/node`);
    await bare(`cp ${site}/lib/splace/plugstack.conf "$(dirname "$SLURM_CONF")"`);
    const { stdout } = await bare(`srun ${JOB.replace('--pattern ', '--splace-pattern=')} ./halo 2x4x1`);
    expect(stdout).toBe(PLACED_HALO);
  });
});
