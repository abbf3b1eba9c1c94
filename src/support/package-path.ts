import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A file that ships with splace, found the same way from the sources and from the bundle. */
export function packagePath(...parts: string[]): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json')) && dirname(folder) !== folder) folder = dirname(folder);
  return join(folder, ...parts);
}

/** The words that start splace with no help from PATH. */
export function splaceCommand(): string[] {
  return ['/bin/bash', '-p', packagePath('libexec/start'), process.execPath];
}
