import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { folderOf, read } from '../helpers/index.js';

export const { version: VERSION } = JSON.parse(read('package.json'));
export const JOB = '-N 2 --ntasks-per-node 4 --pattern stencil:2x4';
/** Slurm's blocks would give each node a row, and then 8 pairs would cross. */
export const PLACED_HALO = 'halo 2x4x1: correct, 4 of 20 neighbour pairs cross nodes';

/** What a commit of everything would hold, in a new folder. */
export async function copyOfWorkingTree() {
  const folder = folderOf();
  const { stdout } = await execa('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  const paths = stdout.split('\0').filter((path) => path !== 'node_modules' && existsSync(path));
  for (const path of paths) cpSync(path, join(folder, path));
  return folder;
}

/** Returns the function that runs a line of shell in `cwd`, and throws if it fails. */
export const shellIn = (cwd, env) => (line) =>
  execa('/bin/bash', ['-eo', 'pipefail', '-c', line], { cwd, env, stdin: 'ignore', timeout: 110_000 });

/** Declares the tests that every installation must pass. `user()` gives its `root`, a folder `cwd`, and `run` there. */
export function testInstallation(user) {
  test('gives its version, its help and completion for zsh', async () => {
    const { run } = user();
    expect((await run('splace --version')).stdout).toContain(`splace/${VERSION} `);
    expect((await run('splace help fabric show')).stdout).toContain('$ splace fabric show');
    expect((await run('splace autocomplete script zsh')).stdout).toContain('zsh_setup');
  });

  test('plans, and writes the report', async () => {
    const { run, cwd, root } = user();
    const fabric = `--topology '${root}/examples/fabric/ibnetdiscover.txt'`;
    await run(`splace plan ${JOB} ${fabric} -o plan.json && splace report plan.json -o page.html`);
    const { metrics } = JSON.parse(read(join(cwd, 'plan.json')));
    expect(metrics).toMatchObject({ planned: { offNodeBytes: 4 * 2 ** 20 }, default: { offNodeBytes: 8 * 2 ** 20 } });
    expect(read(join(cwd, 'page.html'))).toMatch(/leaf01.*@observablehq\/plot|@observablehq\/plot.*leaf01/s);
  });

  test('builds its runtime', async () => {
    const { run, cwd } = user();
    await run('splace runtime build --mpicc mpicc.mpich -o runtime');
    expect(readdirSync(join(cwd, 'runtime')).sort()).toEqual(['libsplace.so', 'splace.h']);
  });

  test('launches through Slurm, by the rank helper and by the runtime', async () => {
    const { run, root } = user();
    await run(`mpicc.mpich -O2 -o halo '${root}/examples/halo.c'`);
    for (const apply of ['launcher', 'runtime']) {
      const { stdout } = await run(`SPLACE_MPICC=mpicc.mpich splace run ${JOB} --apply ${apply} ./halo 2x4x1`);
      expect(stdout).toBe(PLACED_HALO);
    }
  });
}
