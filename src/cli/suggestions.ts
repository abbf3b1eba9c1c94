import type { Config } from '@oclif/core';
import { closest, distance } from 'fastest-levenshtein';
import { excerpt, InputError } from '../support/errors.js';

/** oclif's plugin suggests a command only where it can ask, which is on a terminal. */
export function refuseUnknownCommand(config: Config, argv: readonly string[]): void {
  const [first, second] = argv;
  if (first === undefined || first.startsWith('-') || config.findCommand(first)) return;
  const isTopic = config.findTopic(first) !== undefined;
  const words = second === undefined || second.startsWith('-') ? [first] : [first, second];
  if (isTopic && (words.length === 1 || config.findCommand(words.join(':')))) return;
  const names = config.commands.filter(({ hidden }) => !hidden).map(({ id }) => id.replace(':', ' '));
  const meant = nearest(words.join(' '), names) ?? nearest(first, [...names, ...config.topics.map(({ name }) => name)]);
  throw new InputError(`there is no command ${excerpt(isTopic ? words.join(' ') : first)}`, {
    hint: `${meant ? `Did you mean \`splace ${meant}\`? ` : ''}\`splace --help\` lists them all.`,
  });
}

/** Adds the likely spelling to oclif's complaint about a flag that it does not know. */
export function withFlagSuggestion(error: unknown, flags: readonly string[]): unknown {
  const typed = error instanceof Error ? /^Nonexistent flag: --([\w-]+)/.exec(error.message)?.[1] : undefined;
  const meant = typed && nearest(typed, flags);
  return meant ? new InputError(`there is no option --${typed}`, { hint: `Did you mean --${meant}?` }) : error;
}

export function nearest(typed: string, names: readonly string[]): string | undefined {
  const name = closest(typed, names);
  return name !== undefined && distance(typed, name) <= Math.max(2, typed.length / 4) ? name : undefined;
}
