import { type Fabric, hostFinder } from '../fabric/fabric.js';
import { islandOfSwitch } from '../fabric/islands.js';
import { routeModelOf } from '../fabric/routing/models.js';
import { TableRouter } from '../fabric/routing/table-router.js';
import { tally } from '../support/arrays.js';

/**
 * A guess at the load that running jobs put on each link between switches. Their patterns are not known, so each node
 * is taken to send one unit, evenly to the other nodes of its job.
 */
export function backgroundLoads(fabric: Fabric, jobs: readonly (readonly string[])[]): Float64Array {
  const load = new Float64Array(fabric.links.length);
  const [find, island, paths] = [hostFinder(fabric), islandOfSwitch(fabric), routeModelOf(fabric)];
  const router = fabric.tables && new TableRouter(fabric, fabric.tables);
  const route = new Int32Array(fabric.switches.length);
  for (const hosts of jobs) {
    const adapters = hosts.flatMap((host) => find(host)?.[0] ?? []);
    const leaves = tally(adapters.map((adapter) => adapter.switch));
    if (leaves.size < 2) continue;
    const targets = router
      ? adapters
      : [...leaves.keys()].flatMap((leaf) => adapters.find((adapter) => adapter.switch === leaf) ?? []);
    for (const target of targets) {
      if (!router) paths.aimAt(target.switch);
      for (const [leaf, senders] of leaves) {
        if (island[leaf] !== island[target.switch]) continue;
        const bytes = (senders * (router ? 1 : (leaves.get(target.switch) ?? 0))) / (adapters.length - 1);
        const carry = (link: number, share: number): void => {
          load[link] += bytes * share;
        };
        if (!router) paths.spread(leaf, carry);
        else
          for (const link of route.subarray(0, Math.max(0, router.tryTrace(leaf, target, route, target.lid ?? 0))))
            carry(link, 1);
      }
    }
  }
  return load;
}
