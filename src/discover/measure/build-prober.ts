import { readFileSync } from 'node:fs';
import { runTool, stampOf } from '../../libsplace/build/compile.js';
import { type Cache, hashOf } from '../../support/cache.js';
import { findProgram } from '../../support/find-program.js';
import { packagePath } from '../../support/package-path.js';

const FOLDER = 'helpers';

/** Compiles the prober on first need, keeps it in the cache for the nodes to read, and gives its path. */
export async function buildProber(mpicc: string, cache: Cache, env: NodeJS.ProcessEnv): Promise<string> {
  const source = packagePath('plugins/discover/prober.c');
  const compiler = findProgram(mpicc, env);
  // Cray's one compiler serves whichever MPI the loaded modules name.
  const identity = [compiler ? stampOf(compiler) : mpicc, env.LOADEDMODULES ?? '', process.arch];
  const name = `splace-prober-${hashOf(...identity, readFileSync(source))}`;
  const compile = (folder: string): Promise<string> =>
    runTool(mpicc, ['-std=c11', '-O2', source, '-o', name], folder, { ...env, TMPDIR: folder });
  const known = cache.findIntact(FOLDER, name);
  return known && findProgram(known, {}) ? known : cache.build(FOLDER, name, compile);
}
