import { join } from 'node:path';
import { execaSync } from 'execa';
import { folderOf } from './index.js';

const SOURCE = `#include <stdio.h>
#include <stdlib.h>
int main(int argc, char **argv)
{
    EXTRA;
    printf("%s", getenv("SLURM_PROCID"));
    for (int index = 1; index < argc; index++)
        printf(" %s", getenv(argv[index]) ? getenv(argv[index]) : "-");
    puts("");
}`;

/** Compiles a program that prints its rank and the variables that its arguments name. It links all that `flags` name. */
export function variablePrinter(compiler, flags = [], extra = '') {
  const folder = folderOf({ 'print.c': SOURCE.replace('EXTRA', extra) });
  execaSync(compiler, ['-Wl,--no-as-needed', 'print.c', '-o', 'print', ...flags], { cwd: folder });
  return join(folder, 'print');
}
