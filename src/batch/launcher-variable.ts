import { join, quote } from 'shlex';

/** How a script starts splace, by full paths, and the options of ours that each launch gets. */
export interface ScriptLauncher {
  splace: string[];
  flags: string[];
}

/** The lines that define `$splace_run`. It replaces its own process, so `exec`, `$!` and signals work as with srun. */
export function defineLauncher({ splace, flags }: ScriptLauncher): string {
  const attempt = (command: string[]): string[] => [
    `  if ${join(command)} run --help >/dev/null 2>&1; then`,
    `    exec ${join([...command, 'run', '--fallback', ...flags])} "$@"`,
    '  fi',
  ];
  const script = [
    '',
    ...attempt(splace),
    // A script outlives the installation that wrote it, which may have been moved or upgraded since.
    ...attempt(['splace']),
    '  echo "splace: cannot start here; the job runs as plain srun" >&2',
    '  exec "$0" "$@"',
    '',
  ].join('\n');
  return `# Runs the srun line after it through splace, which plans on the nodes that the job was given.\nsplace_run=${quote(script)}\n`;
}

/** What goes in front of the word `srun`. Only bash passes exported functions on. */
export function launcherPrefix(shell: string): string {
  return `${shell === 'bash' ? 'bash' : 'sh'} -c "$splace_run" `;
}
