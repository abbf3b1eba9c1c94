// What a command line tells of the MPI behind a wrapper, before anything has run.
import { realpathSync } from 'node:fs';
import { findProgram } from '../support/find-program.js';
import { readImports } from './elf-imports.js';
import { inspectProgram } from './library.js';

const MOST_PROGRAMS = 4;
const PLAIN_LIBRARY = /^(lib(c|m|pthread|rt|gcc_s|stdc\+\+)\.so|ld-)/;
const REACHES_OUT = /(exec[lv]|posix_spawn|system|popen|dlm?open|syscall)/;

/** False only for a binary that has nothing but the C library, and neither opens others nor starts programs. */
export async function mayReachMpi(program: string | undefined, env: NodeJS.ProcessEnv): Promise<boolean> {
  const path = program && findProgram(program, env);
  const imports = path ? await readImports(path) : undefined;
  if (!imports?.libraries.every((name) => PLAIN_LIBRARY.test(name))) return true;
  return REACHES_OUT.test(imports.names.toString('latin1'));
}

/** The real paths of the MPI libraries of programs among the arguments, as in `env A=1 ./app`. */
export async function librariesOfArguments(command: string[], env: NodeJS.ProcessEnv): Promise<string[]> {
  const programs = new Set(command.slice(1).flatMap((word) => findProgram(word, env) ?? []));
  const libraries = new Set<string>();
  for (const program of [...programs].slice(0, MOST_PROGRAMS)) {
    const path = (await readImports(program)) && (await inspectProgram(program, env)).path;
    if (path) libraries.add(realpathSync(path));
  }
  return [...libraries];
}
