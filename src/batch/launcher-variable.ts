import { join, quote } from 'shlex';
import { packagePath } from '../support/package-path.js';

/** How a script starts splace, by full paths, and the options of ours that each launch gets. */
export interface ScriptLauncher {
  splace: string[];
  flags: string[];
}

/** sh would drop exported functions. Without these options bash would run $BASH_ENV, and at times ~/.bashrc. */
const SHELL = ['/bin/bash', '--norc', '-pc'];

/** What goes in front of the word `srun` where `$splace_run` is sure to be set. */
export const LAUNCHER = `${SHELL.join(' ')} "$splace_run" `;

/** The same words, which vanish in a shell that lacks the variable. Each stands alone, so that $IFS does not matter. */
export const OPTIONAL_LAUNCHER = [...SHELL, '$splace_run'].map((word) => `\${splace_run:+"${word}"} `).join('');

/** The lines that define `$splace_run`. It replaces its own process, so `exec`, `$!` and signals work as with srun. */
export function defineLauncher({ splace, flags }: ScriptLauncher): string {
  const attempt = (command: string[], question: string[]): string[] => [
    `  if ${join([...command, 'run', ...question])} </dev/null >/dev/null 2>&1; then`,
    `    splace_exec ${join([...command, 'run', '--fallback', ...flags])} "$@"`,
    '  fi',
  ];
  const plain = (reason: string, indent: string): string[] => [
    `${indent}echo "splace: ${reason}; the job runs as plain srun" >&2`,
    `${indent}splace_exec "$0" "$@"`,
  ];
  // An older splace would refuse a value that it does not know, and the step with it.
  const visibility = flags.filter((flag) => flag.startsWith('--gpu-visibility='));
  const script = [
    '',
    '  unset splace_run',
    `  . ${quote(packagePath('libexec/keep-environment.bash'))} 2>/dev/null || splace_exec() { exec "$@"; }`,
    '  if [[ $0 != srun && ! $0 -ef $(type -P srun) ]]; then',
    ...plain('$0 is not the srun on PATH', '    '),
    '  fi',
    ...attempt(splace, ['--help']),
    // A script outlives the installation that wrote it, which may have been moved or upgraded since.
    ...attempt(['splace'], visibility.length > 0 ? ['--fallback', ...visibility, '--version'] : ['--help']),
    ...plain('cannot start here', '  '),
    '',
  ].join('\n');
  return `# Runs the srun line after it through splace, which plans on the nodes that the job was given.\nsplace_run=${quote(script)}\n`;
}

/** A profile or a sourced file may make srun a function, which only the script's own shell can call. */
export const FUNCTION_CHECK = `splace_check() {
  set -- "$?"
  if [ -n "\${splace_run-}" ] && [ "$(command -v srun)" = srun ]; then
    echo "splace: srun is a shell function here; its lines run unplaced" >&2
    splace_run=
  fi
  return "$1"
}
splace_check
`;

/** What goes around a command that sources a file. It keeps the status, and `&& :` keeps an ERR trap from firing twice. */
export const AROUND_SOURCE = { before: '{ ', after: '; splace_check && :; }' };
