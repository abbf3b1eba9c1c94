import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hashOf } from '../../support/cache.js';
import { packagePath } from '../../support/package-path.js';
import { runTool } from '../build/compile.js';
import type { FindOptions } from '../compilers.js';
import type { LoaderChoice } from './choices.js';

const SHELF = 'loaders';
const [OWN, SHARED] = [packagePath('plugins/loader'), packagePath('plugins/mpi')];
const BORROWED = ['core/imports.c', 'core/imports.h', 'core/codes.h', 'base/hash.h'];
const FLAGS = ['-std=c11', '-D_GNU_SOURCE', '-O2', '-fPIC', '-fvisibility=hidden', '-shared'];
/** A wrapper may enter a container with an older C library, where asking for a version of ours would stop every process. */
const ANY_LIBC = [
  '-nostdlib',
  '-fno-stack-protector',
  '-U_FORTIFY_SOURCE',
  '-Wl,-z,lazy,--no-as-needed',
  '-l:libdl.so.2',
];

/** Compiles the loader with these choices in it, unless the cache has that one, and returns its path. */
export async function buildLoader(
  choices: LoaderChoice[],
  metFolder: string,
  isMpiNamed: boolean,
  { cache, env, cc = 'cc' }: FindOptions,
): Promise<string> {
  const files = [...readdirSync(OWN).map((name) => join(OWN, name)), ...BORROWED.map((name) => join(SHARED, name))];
  const table = sourceOf(choices, metFolder);
  const flags = [...FLAGS, ...ANY_LIBC, ...(isMpiNamed ? ['-DMPI_IS_NAMED'] : [])];
  const name = `libsplace-loader-${hashOf(cc, process.arch, table, ...flags, ...files.map((file) => readFileSync(file)))}.so`;
  const compile = (folder: string): Promise<string> => {
    writeFileSync(join(folder, 'choices.c'), table);
    const sources = ['choices.c', ...files.filter((file) => file.endsWith('.c'))];
    const paths = [`-I${OWN}`, `-I${SHARED}`, '-Xlinker', `--version-script=${join(OWN, 'versions.map')}`];
    return runTool(cc, [...sources, ...flags, ...paths, '-o', name], folder, { ...env, TMPDIR: folder });
  };
  return cache.findIntact(SHELF, name) ?? cache.build(SHELF, name, compile);
}

function sourceOf(choices: LoaderChoice[], metFolder: string): string {
  const rows = choices.map(({ library, libsplace }) => `{${quote(library)}, ${libsplace ? quote(libsplace) : 0}}`);
  return [
    '#include "choices.h"',
    `const struct choice choices[] = {${[...rows.sort(), '{0, 0}'].join(', ')}};`,
    `const char met_folder[] = ${quote(metFolder)};`,
    '',
  ].join('\n');
}

function quote(path: string): string {
  return `"${[...Buffer.from(path)].map((byte) => `\\${byte.toString(8)}`).join('')}"`;
}
