import { hostsByIsland } from '../fabric/islands.js';
import { escapeName } from '../fabric/paths/paths.js';
import { writePaths } from '../fabric/paths/write-paths.js';
import { readFabric } from '../fabric/read-fabric.js';
import { tiersOf } from '../fabric/tiers.js';
import { type Source, sourceOf } from '../input/source.js';
import { largest } from '../support/arrays.js';

/**
 * The dragonfly that a tree stands for under `TopologyParam=dragonfly`. Its groups are the switches just below the top,
 * which may be the leaves themselves. Any other tree stays as it is.
 */
export async function asDragonfly(tree: Source): Promise<Source> {
  const fabric = await readFabric({ topology: tree });
  const tiers = tiersOf(fabric);
  const height = largest(tiers.map(({ level }) => level));
  if (height < 1 || height > 2 || hostsByIsland(fabric).length > 1) return tree;
  const nameOf = (index: number): string => escapeName(fabric.switches[index].name);
  const hosts = [...fabric.hosts].map(([host, [{ switch: leaf }]]) => {
    const parent = fabric.links[tiers[leaf].up[0]]?.to ?? leaf;
    return { host, path: [nameOf(tiers[parent].level === height ? leaf : parent), nameOf(leaf)] };
  });
  return sourceOf(tree.name, writePaths({ shape: 'dragonfly', hosts }));
}
