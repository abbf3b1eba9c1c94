import { ADAPTER, type Fabric, linksBySwitch } from '../fabric/fabric.js';
import { TableRouter } from '../fabric/routing/table-router.js';
import { groupBy, minimumBy, tally } from '../support/arrays.js';
import type { FreeHost } from './pool.js';

const SOURCES_ASKED = 4;

/**
 * The link by which traffic from other leaves comes down to each host's leaf. Without tables, the hosts of a leaf are
 * taken to use its links in turn, as fat-tree routing has them do.
 */
export function downlinksOf(fabric: Fabric, hosts: readonly FreeHost[]): Map<FreeHost, number> {
  const { links, tables } = fabric;
  const uplinks = linksBySwitch(fabric).map((own) => own.filter((link) => links[link].to !== ADAPTER));
  const onLeaf = groupBy([...fabric.hosts.values()].flat(), (adapter) => adapter.switch);
  const leaves = [...onLeaf.keys()];
  const sources = leaves.filter((_, index) => index % Math.ceil(leaves.length / SOURCES_ASKED) === 0);
  const router = tables && new TableRouter(fabric, tables);
  const route = new Int32Array(fabric.switches.length);
  const downlinkOf = ({ adapter }: FreeHost): number => {
    const lasts = sources.flatMap((source) => {
      const hops = router?.tryTrace(source, adapter, route, adapter.lid ?? 0) ?? 0;
      return hops > 0 ? route[hops - 1] : [];
    });
    if (lasts.length > 0) return minimumBy(tally(lasts), ([, count]) => -count)[0];
    const own = uplinks[adapter.switch];
    // A leaf with no way up has no such link to share.
    return (
      (own.length === 0 ? adapter.uplink : own[(onLeaf.get(adapter.switch)?.indexOf(adapter) ?? 0) % own.length]) ^ 1
    );
  };
  return new Map(hosts.map((host) => [host, downlinkOf(host)]));
}
