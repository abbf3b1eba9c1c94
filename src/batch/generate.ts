import { basename } from 'node:path';
import { join } from 'shlex';
import { hasOption, type NamedValue, type SlurmOption, wordsOf } from '../slurm/command-line.js';
import { formatDirectives } from './directives.js';
import { defineLauncher, LAUNCHER, type ScriptLauncher } from './launcher-variable.js';

/** Options of a step that sbatch has too, and that a user of `batch` means for the job. */
const FOR_THE_JOB = ['output', 'error', 'input', 'open-mode', 'chdir', 'export', 'propagate'];
/** Options of the job that its steps do not inherit in every version of Slurm. */
const NOT_INHERITED = ['cpus-per-task', 'distribution', 'hint', 'threads-per-core'];

export function isDirective({ name, scope }: SlurmOption): boolean {
  return name !== 'quiet' && (scope !== 'step' || FOR_THE_JOB.includes(name));
}

/** A batch script for one program. */
export function generateScript(
  options: SlurmOption[],
  command: string[],
  directives: NamedValue[],
  launcher: ScriptLauncher,
): string {
  const name = hasOption(options, 'job-name')
    ? []
    : [{ name: 'job-name', value: basename(command[0]).replace(/\s/g, '_') }];
  const forStep = options.filter((option) => !isDirective(option) || NOT_INHERITED.includes(option.name));
  // A job that exports little would otherwise pass that on to its steps, which then lack the script's own variables.
  const exports = hasOption(options, 'export') ? ['--export=ALL'] : [];
  const words = ['srun', ...wordsOf(forStep), ...exports, ...(command[0].startsWith('-') ? ['--'] : []), ...command];
  const header = formatDirectives([...name, ...options.filter(isDirective), ...directives]);
  return `#!/bin/bash\n${header}\n${defineLauncher(launcher)}\n${LAUNCHER}${join(words)}\n`;
}
