import { readFileSync } from 'node:fs';
import type { Cache } from '../../support/cache.js';

const SHELF = 'met-libraries';

/** The MPI libraries that the loader met in earlier jobs and did not know. It leaves a file with the path of each. */
export class MetLibraries {
  private readonly entries: { name: string; path: string }[];

  constructor(private readonly cache: Cache) {
    this.entries = cache
      .names(SHELF)
      .map((name) => ({ name, path: readIfThere(cache.pathOf(SHELF, name)) }))
      .filter(({ path }) => /^\/[^\0]+$/.test(path));
  }

  paths(): string[] {
    return [...new Set(this.entries.map(({ path }) => path))];
  }

  /** The others expire, so that a library which is gone is not looked for ever after. */
  keep(paths: string[]): void {
    for (const { name, path } of this.entries) if (paths.includes(path)) this.cache.find(SHELF, name);
  }

  /** The folder for the loader to write to. */
  open(): string {
    return this.cache.open(SHELF);
  }
}

function readIfThere(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
