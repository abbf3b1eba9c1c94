import { readFileSync } from 'node:fs';
import { sourceOf } from '../../input/source.js';
import { Cache, hashOf } from '../../support/cache.js';
import { discard } from '../../support/drafts.js';
import { parsePaths } from '../paths/parse-paths.js';
import { writePaths } from '../paths/write-paths.js';
import { DISCOVERY_KINDS, type Discovery } from './discovery.js';
import { isReplacedBy } from './replace.js';

const FORMAT = 'splace-discovery';
const VERSION = 1;

/**
 * Each discovery is a file that never changes, in its cluster's folder, and readers merge them. So writers need no lock,
 * and a damaged file costs only what it held.
 */
export class DiscoveryStore {
  private readonly files: Cache;
  private readonly shelf: string;

  constructor(folder: string, cluster: string, home?: string) {
    this.files = new Cache(folder, home, 'discovery');
    this.shelf = encodeURIComponent(cluster).replaceAll('.', '%2E');
  }

  get folder(): string {
    return this.files.pathOf(this.shelf, '');
  }

  keep(discovery: Discovery): void {
    const { kind, foundAt, paths } = discovery;
    const text = writePaths(paths);
    // What could not be read back must not replace what can.
    parsePaths(sourceOf('what was discovered', text));
    const content = `${JSON.stringify({ format: FORMAT, version: VERSION, kind, foundAt, paths: text })}\n`;
    this.files.store(this.shelf, `${foundAt.replace(/\W/g, '')}-${hashOf(content).slice(0, 12)}.json`, content);
    for (const [path, older] of this.entries())
      if (older && older.foundAt < foundAt && isReplacedBy(older, discovery)) discard(path);
  }

  /** Oldest first, and the files that are damaged or a later release's. */
  read(): { discoveries: Discovery[]; unreadable: string[] } {
    const entries = this.entries();
    return {
      discoveries: entries.flatMap(([, discovery]) => discovery ?? []),
      unreadable: entries.flatMap(([path, discovery]) => (discovery ? [] : path)),
    };
  }

  /** Gives the number of discoveries that there were. */
  forget(): number {
    const paths = this.paths();
    for (const path of paths) discard(path);
    return paths.length - this.paths().length;
  }

  private entries(): [string, Discovery | undefined][] {
    return this.paths().map((path) => [path, readDiscovery(path)]);
  }

  private paths(): string[] {
    const { files, shelf } = this;
    const names = files.names(shelf).filter((name) => name.endsWith('.json') && files.has(shelf, name));
    return names.map((name) => files.pathOf(shelf, name));
  }
}

function readDiscovery(path: string): Discovery | undefined {
  try {
    const { format, version, kind, foundAt, paths } = JSON.parse(readFileSync(path, 'utf8'));
    if (format !== FORMAT || version !== VERSION || !DISCOVERY_KINDS.includes(kind)) return undefined;
    return { kind, foundAt: new Date(foundAt).toISOString(), paths: parsePaths(sourceOf(path, paths)) };
  } catch {
    return undefined;
  }
}
