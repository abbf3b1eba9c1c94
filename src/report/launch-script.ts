import { join, quote } from 'shlex';
import type { Invocation, Launch } from '../launch/job.js';

/** A launch as shell commands, one a line. */
export function describeLaunch({ allocate, processes }: Launch): string[] {
  const commands = processes.map((process) => describeInvocation(process) + (processes.length > 1 ? ' &' : ''));
  if (allocate) return commands.map((command) => `${join(allocate)} \\\n  ${command}`);
  return processes.length > 1 ? [...commands, 'wait'] : commands;
}

function describeInvocation({ argv, env }: Invocation): string {
  const entries = Object.entries(env);
  const removed = entries.flatMap(([name, value]) => (value === undefined ? `-u ${quote(name)}` : []));
  const set = entries.flatMap(([name, value]) => (value === undefined ? [] : `${name}=${quote(value)}`));
  return [...(entries.length > 0 ? ['env'] : []), ...removed, ...set, join(argv)].join(' ');
}
