import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { execa } from 'execa';
import { StorageError } from '../../support/atomic-write.js';
import { type Cache, hashOf, markAsUsed } from '../../support/cache.js';
import { complaintIn } from '../../support/complaint.js';
import { reasonOf, SplaceError } from '../../support/errors.js';
import { toBytes } from '../../support/exact-text.js';
import { attempt, type Fact } from '../../support/fact.js';
import { findProgram } from '../../support/find-program.js';
import { packagePath } from '../../support/package-path.js';

const FOLDER = 'helpers';
const FLAGS = ['-std=c11', '-O2'];

/** Compiles the helper on first need, keeps it in the cache, and gives its path. */
export function buildRankHelper(cache: Cache, cc = 'cc'): Promise<Fact<string>> {
  const folder = packagePath('plugins/rank');
  const files = readdirSync(folder)
    .filter((file) => /\.[ch]$/.test(file))
    .map((file) => join(folder, file));
  const name = `splace-rank-${hashOf(cc, process.arch, ...files.map((file) => readFileSync(file)))}`;
  return attempt(() => {
    const sources = files.filter((file) => file.endsWith('.c'));
    const known = cache.findIntact(FOLDER, name);
    return known && findProgram(known, {})
      ? known
      : cache.build(FOLDER, name, (draft) => compile(cc, sources, draft, name));
  });
}

/** A link to the helper that has the program's name, since Slurm names a step after the command that it is given. */
export function helperNamed(cache: Cache, helper: string, program: string): string {
  const folder = cache.open(join(FOLDER, `${basename(helper)}.names`));
  const link = join(folder, basename(program));
  try {
    symlinkSync(join('..', basename(helper)), toBytes(link));
  } catch (error) {
    if (Object(error).code !== 'EEXIST')
      throw new StorageError(`cannot use the cache folder ${folder}: ${reasonOf(error)}`);
    for (const path of [link, folder]) markAsUsed(toBytes(path));
  }
  return link;
}

async function compile(cc: string, sources: string[], folder: string, name: string): Promise<void> {
  const { failed, code, stderr } = await execa(cc, [...FLAGS, '-o', join(folder, name), ...sources], {
    env: { TMPDIR: folder },
    reject: false,
    stdin: 'ignore',
  });
  if (code === 'ENOENT') throw new SplaceError(`there is no C compiler (${cc})`);
  if (failed) throw new SplaceError(`the rank helper did not compile: ${complaintIn(stderr) ?? `${cc} failed`}`);
}
