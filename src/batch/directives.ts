import type { NamedValue } from '../slurm/command-line.js';
import { excerpt, InputError } from '../support/errors.js';

/** `#SBATCH` lines. sbatch reads them with quotes and backslashes of its own, and expands nothing. */
export function formatDirectives(options: readonly NamedValue[]): string {
  return options
    .map(({ name, value }) => `#SBATCH --${name}${value === undefined ? '' : `=${quoteValue(name, value)}`}\n`)
    .join('');
}

function quoteValue(name: string, value: string): string {
  if (/[\n\r\0]/.test(value)) {
    const hint = 'Give that option to sbatch itself.';
    throw new InputError(`an #SBATCH line cannot hold the line break in --${name}=${excerpt(value)}`, { hint });
  }
  return /^[\w.,:/@%+=*[\]-]+$/.test(value) ? value : `"${value.replace(/["\\]/g, '\\$&')}"`;
}
