import { readFileSync } from 'node:fs';
import type * as z from 'zod/mini';
import { StorageError } from '../support/atomic-write.js';
import { Cache } from '../support/cache.js';
import { discard } from '../support/drafts.js';

/**
 * Files that never expire, in the first of several folders that takes them. Compute nodes may have a home that is only
 * for reading, so all of the folders are searched.
 */
export class KeptFiles {
  private readonly places: Cache[];

  constructor(folders: readonly string[], home?: string) {
    this.places = folders.map((folder) => new Cache(folder, home, 'profile'));
  }

  /** Finding a file counts as a use of it. */
  find(subfolder: string, name: string): string | undefined {
    return this.placeOf(subfolder, name)?.find(subfolder, name);
  }

  pathOf(subfolder: string, name: string): string | undefined {
    return this.placeOf(subfolder, name)?.pathOf(subfolder, name);
  }

  /** Sorted, and without drafts. */
  names(subfolder: string): string[] {
    const names = this.places.flatMap((place) => place.names(subfolder));
    return [...new Set(names)].sort();
  }

  /** Nothing where the file is missing or damaged, or is a later release's. */
  read<T>(schema: z.ZodMiniType<T>, subfolder: string, name: string): T | undefined {
    try {
      return schema.parse(JSON.parse(readFileSync(this.pathOf(subfolder, name) ?? '', 'utf8')));
    } catch {
      return undefined;
    }
  }

  store(subfolder: string, name: string, content: string | Uint8Array): void {
    // A copy in a later folder would stay hidden behind the old one.
    const last = this.placeOf(subfolder, name) ?? this.places.at(-1);
    let failure: StorageError | undefined;
    for (const place of this.places) {
      try {
        place.store(subfolder, name, content);
        return;
      } catch (error) {
        if (!(error instanceof StorageError)) throw error;
        failure ??= error;
        if (place === last) break;
      }
    }
    throw failure;
  }

  remove(subfolder: string, name: string): void {
    for (const place of this.places) if (place.isSafe(subfolder)) discard(place.pathOf(subfolder, name));
  }

  private placeOf(subfolder: string, name: string): Cache | undefined {
    return this.places.find((place) => place.has(subfolder, name));
  }
}
