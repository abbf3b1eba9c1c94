import { readImports } from './elf-imports.js';

const RUNTIME = /^lib(gomp|omp|iomp5|nvomp|craymp|xlsmp)[.-]/;
const INTERPRETER = /^lib(python|R\.|julia|octinterp|perl|ruby|jli\.)/;
/** The linker keeps a name inside a longer one that ends alike, so `fork` also stands for `vfork`. */
const STARTS_PROCESSES =
  /(\0(system|_gfortran_system\w*|for_system)|fork|popen|posix_spawnp?|exec[lv][pe]{0,2}|execute_command_line\w*)\0/;

/**
 * Whether OpenMP's variables would reach this program's own threads and nothing else. Under them the runtime pins the
 * first thread to one core, and any process that it starts inherits that core and the number of threads.
 */
export async function isOpenMpProgram(path: string): Promise<boolean> {
  const imports = await readImports(path);
  if (!imports?.libraries.some((name) => RUNTIME.test(name))) return false;
  return (
    !imports.libraries.some((name) => INTERPRETER.test(name)) &&
    !STARTS_PROCESSES.test(imports.names.toString('latin1'))
  );
}
