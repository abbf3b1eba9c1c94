import { mkdirSync, readFileSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { Command, Flags } from '@oclif/core';
import { split } from 'shlex';
import { Context } from '../../cli/context.js';
import { outputFlags } from '../../cli/flags.js';
import { printJson, printLines } from '../../cli/terminal.js';
import { writeAtomically } from '../../support/atomic-write.js';
import { InputError, reasonOf } from '../../support/errors.js';
import { packagePath } from '../../support/package-path.js';

const HEADER = 'plugins/mpi/splace.h';

export default class RuntimeBuild extends Command {
  static override summary = "Compile libsplace for the site's MPI, and print the library's path.";
  static override description = '`splace run` does this by itself. The library is kept in the cache, one for each MPI.';
  static override examples = [
    '<%= config.bin %> runtime build',
    '<%= config.bin %> runtime build --mpicc smpicc --static',
  ];
  static override flags = {
    mpicc: Flags.string({ summary: "The MPI's C compiler. [default: mpicc]", helpValue: 'CC' }),
    static: Flags.boolean({ summary: 'Make an object file to link in, instead of a shared library.' }),
    cflags: Flags.string({ summary: 'More options for the compiler.', helpValue: 'OPTIONS' }),
    output: Flags.string({
      char: 'o',
      summary: 'Also put the library and splace.h into this folder, to link programs with.',
      helpValue: 'DIR',
    }),
    ...outputFlags,
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(RuntimeBuild);
    const [{ cache, settings }, { buildRuntime, probeCompiler }] = await Promise.all([
      Context.of(flags),
      import('../../libsplace/build/compile.js'),
    ]);
    const { mpicc = 'mpicc' } = settings;
    const options = { cache, env: process.env, isStatic: flags.static, cflags: splitOptions(flags.cflags) };
    const library = await probeCompiler(mpicc, process.env);
    const built = await buildRuntime(mpicc, library, options);
    const path = flags.output === undefined ? built : install(built, flags.output);
    if (flags.json) printJson({ path, header: packagePath(HEADER), mpi: library.name });
    else printLines([path]);
  }
}

function install(library: string, folder: string): string {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`cannot write: ${reasonOf(error)}`, { file: folder });
  }
  const path = resolve(folder, `libsplace${extname(library)}`);
  writeAtomically(path, readFileSync(library));
  writeAtomically(resolve(folder, 'splace.h'), readFileSync(packagePath(HEADER)));
  return path;
}

function splitOptions(text = ''): string[] {
  try {
    return split(text);
  } catch (error) {
    throw new InputError(`bad --cflags: ${reasonOf(error)}`);
  }
}
