import { join, quote } from 'shlex';
import type { Invocation, Launch } from '../launch/launcher.js';
import { toBytes } from '../support/exact-text.js';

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

/** For the SPANK plugin: zero-ended records that set (S) or unset (U) a variable, or add an argument (A). */
export function encodeLaunch({ processes: [{ argv, env }] }: Launch): Buffer {
  const changes = Object.entries(env).map(([name, value]) => (value === undefined ? `U${name}` : `S${name}=${value}`));
  return toBytes([...changes, ...argv.map((word) => `A${word}`)].map((record) => `${record}\0`).join(''));
}
