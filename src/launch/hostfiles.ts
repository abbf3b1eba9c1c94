import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SplaceError } from '../input/errors.js';
import { formatHostfile } from '../input/hostfile.js';
import { hashOf } from '../plan/cache.js';
import type { Job } from './job.js';

/** Stores lines for a launcher to read. In the cache they outlast us, so that the output of a dry run can be run. */
export function storeLines({ cache }: Job, lines: readonly string[]): string {
  const content = formatHostfile(lines);
  try {
    return cache.store('hostfiles', hashOf(content), content);
  } catch (error) {
    if (!(error instanceof SplaceError)) throw error;
    const folder = mkdtempSync(join(tmpdir(), 'splace-'));
    process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
    writeFileSync(join(folder, 'hosts'), content);
    return join(folder, 'hosts');
  }
}
