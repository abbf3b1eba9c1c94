import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { isText, toBytes } from './exact-text.js';
import { givenOpenFilesLimit } from './open-files.js';
import { packagePath } from './package-path.js';

/** Starts a process as our caller would have: with its limit on open files, and with words that need not be UTF-8. */
export function spawnExactly(argv: string[], env: NodeJS.ProcessEnv, options: Omit<SpawnOptions, 'env'>): ChildProcess {
  const limit = givenOpenFilesLimit();
  const entries = Object.entries(env).filter(([, value]) => value !== undefined);
  const odd = entries.map((entry) => entry.join('=')).filter((entry) => !isText(entry));
  if (limit === undefined && odd.length === 0 && argv.every(isText))
    return spawn(argv[0], argv.slice(1), { ...options, env });
  // env would take a program whose path has an equals sign for a variable.
  const command = argv[0].includes('=') ? ['/bin/sh', '-c', 'exec "$0" "$@"', ...argv] : argv;
  const words = [...odd, ...command].map(escaped);
  return spawn('/bin/bash', ['-p', packagePath('libexec/exec-exactly'), limit ?? '', ...words], {
    ...options,
    env: Object.fromEntries(entries.filter((entry) => isText(entry.join('=')))),
  });
}

/** The first character says whether the rest is text, or escapes for printf. */
function escaped(word: string): string {
  return isText(word) ? `=${word}` : `%${toBytes(word).toString('hex').replace(/../g, '\\x$&')}`;
}
