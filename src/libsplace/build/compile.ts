import { readdirSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { inspectProgram, type MpiLibrary } from '../../mpi/library.js';
import { type Cache, hashOf } from '../../support/cache.js';
import { complaintIn } from '../../support/complaint.js';
import { SplaceError } from '../../support/errors.js';
import { findProgram } from '../../support/find-program.js';
import { packagePath } from '../../support/package-path.js';
import { writeScratch } from '../../support/scratch.js';
import { generateWrappers } from './wrappers.js';

const SHELF = 'runtimes';
const SOURCES = packagePath('plugins/mpi');
const FLAGS = [
  '-std=c11',
  '-D_GNU_SOURCE',
  '-O2',
  '-fPIC',
  '-fvisibility=hidden',
  '-Wno-deprecated-declarations',
  `-I${SOURCES}`,
];
const PROBE = '#include <mpi.h>\nint main(int argc, char **argv) { return MPI_Init(&argc, &argv); }\n';

export interface BuildOptions {
  cache: Cache;
  env: NodeJS.ProcessEnv;
  /** An object file to link in. From an archive the linker would take nothing, where `mpi.h` declares weak symbols. */
  isStatic?: boolean;
  cflags?: string[];
}

/** The path of libsplace if it has been built for the MPI library at this path. */
export function findRuntime(mpiPath: string, options: BuildOptions): string | undefined {
  return options.cache.findIntact(SHELF, nameFor(stampOf(mpiPath), options));
}

/** The MPI that a compiler wrapper links its programs with. */
export async function probeCompiler(mpicc: string, env: NodeJS.ProcessEnv): Promise<MpiLibrary> {
  const folder = dirname(writeScratch('probe.c', PROBE));
  await runTool(mpicc, ['probe.c', '-o', 'probe'], folder, { ...env, TMPDIR: folder });
  return inspectProgram(join(folder, 'probe'), env);
}

/** Compiles libsplace, unless the cache has it for this MPI already, and returns its path. */
export async function buildRuntime(
  mpicc: string,
  { path: mpiPath }: MpiLibrary,
  options: BuildOptions,
): Promise<string> {
  const { cache, env, cflags = [], isStatic } = options;
  const flags = [...FLAGS, ...cflags];
  const readHeader = (): Promise<string> =>
    runTool(mpicc, [...flags, '-E', '-P', '-x', 'c', join(SOURCES, 'wrappers.h')], SOURCES, env);
  const name = nameFor(mpiPath ? stampOf(mpiPath) : mpicc + (await readHeader()), options);
  const cached = cache.findIntact(SHELF, name);
  if (cached) return cached;
  return cache.build(SHELF, name, async (folder) => {
    const run = (tool: string, ...words: string[]): Promise<string> =>
      runTool(tool, words, folder, { ...env, TMPDIR: folder });
    writeFileSync(join(folder, 'wrappers.c'), generateWrappers(await readHeader()));
    const sources = ['wrappers.c', ...sourceFiles().filter((file) => file.endsWith('.c'))];
    const objects = sources.map((source, index) => `${index}-${basename(source, '.c')}.o`);
    await inParallel(sources.map((source, index) => () => run(mpicc, ...flags, '-c', source, '-o', objects[index])));
    if (!isStatic) return run(mpicc, ...cflags, '-shared', ...objects, '-o', name, '-pthread', '-ldl');
    // One object with local names, so that none of ours can clash with one of the program's.
    await run('ld', '-r', ...objects, '-o', 'splace.o');
    return run('objcopy', '--localize-hidden', 'splace.o', name);
  });
}

function nameFor(mpiIdentity: string, { isStatic, cflags = [] }: BuildOptions): string {
  // In the bundle this file also holds the generator of the wrappers.
  const sources = [fileURLToPath(import.meta.url), ...sourceFiles()].map((file) => readFileSync(file));
  return `libsplace-${hashOf(mpiIdentity, process.arch, cflags.join(' '), ...sources)}.${isStatic ? 'o' : 'so'}`;
}

/** Changes when the file does. */
export function stampOf(path: string): string {
  const { size, mtimeMs } = statSync(path);
  return `${realpathSync(path)} ${size} ${mtimeMs}`;
}

function sourceFiles(): string[] {
  const names = readdirSync(SOURCES, { recursive: true, encoding: 'utf8' });
  return names
    .filter((name) => /\.[ch]$/.test(name))
    .sort()
    .map((name) => join(SOURCES, name));
}

/** Returns what the tool prints. */
export async function runTool(tool: string, words: string[], cwd: string, env: NodeJS.ProcessEnv): Promise<string> {
  const path = findProgram(tool, env);
  if (path === undefined)
    throw new SplaceError(`there is no program ${tool}`, {
      hint: 'Load your MPI module, or name its C compiler with --mpicc or SPLACE_MPICC.',
    });
  const { failed, stdout, stderr } = await execa(path, words, { cwd, env, reject: false, stdin: 'ignore' });
  if (!failed) return stdout;
  const detail = complaintIn(stderr);
  throw new SplaceError(`${tool} failed${detail ? `: ${detail}` : ''}`);
}

/** A login node is shared, so only a few run at once. All have ended by the time that a failure is thrown. */
async function inParallel(tasks: (() => Promise<unknown>)[]): Promise<void> {
  const work = async (): Promise<void> => {
    for (let task = tasks.shift(); task; task = tasks.shift()) await task();
  };
  const results = await Promise.allSettled(Array.from({ length: Math.min(4, availableParallelism()) }, work));
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}
