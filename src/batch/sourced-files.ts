import { readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { type Syntax, valuesIn } from '../input/shell-syntax.js';
import { MENTION } from './mentions.js';

/** A command that has the script's own shell run a file. */
export interface SourcedFile {
  command: Syntax;
  name: string;
  /** Unset where the file is not known before the job runs. */
  text?: string;
}

export function findSourcedFiles(commands: Syntax[]): SourcedFile[] {
  // After a change of folder, a relative name is some other file than the one here.
  const moves = commands.some((command) => /^(cd|pushd)$/.test(valuesIn(command)[0] ?? ''));
  return commands.flatMap((command) => {
    const [verb, name] = valuesIn(command).filter((word) => !/^(builtin|command|--)$/.test(word));
    if ((verb !== 'source' && verb !== '.') || name === undefined) return [];
    const path = name.replace(/^(~|\$HOME|\$\{HOME\})(?=\/)/, homedir);
    return { command, name, text: moves && !path.startsWith('/') ? undefined : textOf(path) };
  });
}

export function mayHoldSrun({ text }: SourcedFile): boolean {
  return text === undefined || MENTION.test(text) || /(^|[;&|{(]|\b(then|do|else))\s*(source|\.)\s/m.test(text);
}

function textOf(path: string): string | undefined {
  try {
    return !/^\/(dev|proc)\//.test(path) && statSync(path).isFile() ? readFileSync(path, 'latin1') : undefined;
  } catch {
    return undefined;
  }
}
