import type { HostPath, Paths, Uplink } from '../../fabric/paths/paths.js';
import { minimumBy } from '../../support/arrays.js';
import type { Branch, Flatness, InferredFabric } from '../infer/branch.js';
import type { Spent } from './pacer.js';

/** A node that is placed with less confidence than this is named as doubtful. */
const SURE_ENOUGH = 0.9;

/** What `--measure` found. Rates are in Gb/s. */
export interface Measurement extends Spent {
  paths: Paths;
  flatness?: Flatness;
  linkRate: number;
  /** The leaves of two nodes or more. */
  leaves: { path: string[]; hosts: string[]; uplinkRate?: number }[];
  /** The nodes that share no full uplink with another. Each has a leaf of its own in the paths. */
  alone: string[];
  /** Those whose own links are slower than `linkRate`. The paths have their rates. */
  slow: string[];
  /** That of the least sure node. */
  confidence: number;
  doubtful: string[];
}

export function measurementOf(fabric: InferredFabric, hosts: string[], spent: Spent): Measurement {
  const { flatness, confidence } = fabric;
  const linkRate = inGigabits(fabric.linkRate);
  const entries: HostPath[] = hosts.map((host, node) => ({
    host,
    path: [],
    rate: inGigabits(fabric.slowLinks?.get(node) || fabric.linkRate),
  }));
  const uplinks: Uplink[] = [];
  const leaves: Measurement['leaves'] = [];
  const counts = { leaf: 0, pod: 0 };
  const name = (branches: Branch[], above: string[]): void => {
    for (const { nodes, uplinkRate, branches: below } of branches.toSorted((a, b) => firstOf(a) - firstOf(b))) {
      const kind = below.length > 0 ? 'pod' : 'leaf';
      const path = [...above, `${kind}${++counts[kind]}`];
      const rate = uplinkRate ? inGigabits(uplinkRate) : undefined;
      if (rate) uplinks.push({ path, rate });
      for (const node of nodes) entries[node].path = path;
      if (kind === 'leaf')
        leaves.push({ path, hosts: nodes.toSorted((a, b) => a - b).map((node) => hosts[node]), uplinkRate: rate });
      name(below, path);
    }
  };
  name(fabric.branches, []);
  return {
    paths: { shape: flatness ? 'flat' : 'tree', hosts: entries, uplinks },
    flatness,
    linkRate,
    leaves: leaves.filter((leaf) => leaf.hosts.length > 1),
    alone: leaves.flatMap((leaf) => (leaf.hosts.length > 1 ? [] : leaf.hosts)),
    slow: hosts.filter((_, node) => fabric.slowLinks?.has(node)),
    confidence: minimumBy(confidence, (chance) => chance),
    doubtful: flatness ? [] : hosts.filter((_, node) => confidence[node] < SURE_ENOUGH),
    ...spent,
  };
}

/** Later jobs use what is kept without being asked, so a guess is not kept. Nor is traffic that nothing explains. */
export function isWorthKeeping({ flatness, confidence, stoppedBy }: Measurement): boolean {
  return stoppedBy === undefined && (flatness ? flatness === 'no-taper' : confidence >= SURE_ENOUGH);
}

function firstOf({ nodes }: Branch): number {
  return minimumBy(nodes, (node) => node);
}

/** No measurement has more than three good digits. */
function inGigabits(bytesPerSecond: number): number {
  return Number(((8 * bytesPerSecond) / 1e9).toPrecision(3));
}
