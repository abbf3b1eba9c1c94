import { statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import type { RoutingMode } from '../fabric/adaptive-routing.js';
import type { Fabric } from '../fabric/fabric.js';
import { loadFabric } from '../fabric/read-fabric.js';
import { readSnapshot, writeSnapshot } from '../fabric/snapshot/snapshot.js';
import { isFolder, listFolder } from '../input/source.js';
import { reasonOf } from '../support/errors.js';
import type { Notices } from '../support/notices.js';

export interface FabricFiles {
  topology: string;
  routes?: string;
  topologyName?: string;
  routing?: RoutingMode;
}

/** One good reading of the files. It never changes, so no answer mixes two. */
export interface Edition {
  generation: number;
  loadedAt: Date;
  snapshot: Buffer;
  fabric: Fabric;
}

/** The last good reading of files that others rewrite in place, as OpenSM does with its dump. */
export class LiveFabric {
  /** Why the files as they now are cannot be served. */
  problem?: string;

  private constructor(
    public edition: Edition,
    private stampRead: string | undefined,
    private readonly files: FabricFiles,
    private readonly notices: Notices,
  ) {}

  static async load(files: FabricFiles, notices: Notices): Promise<LiveFabric> {
    const stamp = stampOf(files);
    const { topology, routes, ...options } = files;
    const fabric = await loadFabric(topology, routes, { ...options, notices });
    return new LiveFabric(editionOf(writeSnapshot(fabric), 1), stamp, files, notices);
  }

  /** Has the files read again even if they seem unchanged. */
  distrust(): void {
    this.stampRead = undefined;
  }

  /** Reloads whenever the files have changed and then rested for an interval. Polling also sees changes over NFS. */
  async follow(takeSnapshot: () => Promise<Buffer>, interval: number, signal: AbortSignal): Promise<void> {
    let previous = this.stampRead;
    while (await setTimeout(interval, true, { signal }).catch(() => false)) {
      const stamp = stampOf(this.files);
      if (stamp === previous && stamp !== this.stampRead) {
        this.stampRead = stamp;
        try {
          const snapshot = await takeSnapshot();
          // A file that was rewritten under the reader may have given it the start of one dump and the end of another.
          if (stampOf(this.files) === stamp) this.adopt(snapshot);
        } catch (error) {
          this.problem = reasonOf(error);
          if (!signal.aborted)
            this.notices.inform(`${this.problem}; still serving generation ${this.edition.generation}`);
        }
      }
      previous = stamp;
    }
  }

  private adopt(snapshot: Buffer): void {
    if (!snapshot.equals(this.edition.snapshot)) this.edition = editionOf(snapshot, this.edition.generation + 1);
    this.problem = undefined;
    this.notices.inform(`read the files again; serving generation ${this.edition.generation}`);
  }
}

function editionOf(snapshot: Buffer, generation: number): Edition {
  return { generation, loadedAt: new Date(), snapshot, fabric: readSnapshot({ name: 'the fabric', stored: snapshot }) };
}

/** Differs after any write to the files, and after one is replaced, added or removed. */
function stampOf({ topology, routes }: FabricFiles): string {
  try {
    const tables = routes === undefined ? [] : isFolder(routes) ? listFolder(routes) : [routes];
    const stats = [topology, ...tables].map((path) => statSync(path, { bigint: true }));
    return stats.map(({ ino, size, ctimeNs }) => `${ino} ${size} ${ctimeNs}`).join();
  } catch (error) {
    return reasonOf(error);
  }
}
