import { basename } from 'node:path';
import { InputError } from '../support/errors.js';

/** What env takes before the program, with -S to split the line into words. */
const ENV_ARGUMENTS = /^(?:\s*(?:-[iv]*S|--split-string=?|-[uC]\s*\S+|-\S*|\w+=(?:"[^"]*"|'[^']*'|\S)*))*\s*["']?/;

/** Refuses a script whose first line names something other than a Bourne shell. */
export function checkShebang(text: string, file: string): void {
  const [, program = 'sh', rest = ''] = /^#![ \t]*(\S+)(.*)/.exec(text) ?? [];
  const shell = basename(basename(program) === 'env' ? rest.replace(ENV_ARGUMENTS, '').split(/[\s"']/)[0] : program);
  if (/^(ba|da|k|z)?sh$/.test(shell)) return;
  throw new InputError(`only shell scripts can be converted, and this is for ${shell}`, {
    file,
    line: 1,
    hint: 'Write `splace run` where it says srun.',
  });
}
