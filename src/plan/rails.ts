import type { Binding } from '../bind/binding.js';
import { attachHosts } from '../fabric/attach.js';
import { type Adapter, CoverageError, type Fabric, hostFinder, isCabling } from '../fabric/fabric.js';
import { islandOfSwitch } from '../fabric/islands.js';
import { type Network, networkBetween } from '../fabric/network.js';
import type { Hardware } from '../hardware/hardware.js';
import { metricsOf } from '../map/metrics.js';
import type { MappingProblem, Placement } from '../map/problem.js';
import { groupBy, minimumBy } from '../support/arrays.js';
import { loadsOn, type Routing, trafficUnder } from './routing.js';

/** Matches the adapters inside the nodes with those that the fabric knows. */
export class Rails {
  private readonly first: Adapter[];
  /** Each node's adapters that can reach the other nodes. */
  private readonly usable: Adapter[][];

  constructor(
    private readonly fabric: Fabric,
    hosts: readonly string[],
    private readonly nodes: Hardware[],
  ) {
    this.first = attachHosts(fabric, hosts);
    this.usable = usableAdapters(fabric, hosts, this.first);
  }

  /** The nodes without the adapters that are cabled to another network, or to none. */
  cabledNodes(): Hardware[] {
    const variants = new Map<Hardware, Map<string, Hardware>>();
    return this.nodes.map((hardware, node) => {
      const adapters = hardware.adapters.filter(({ name }) => this.find(node, name));
      if (adapters.length === 0) return hardware;
      const ofKind = variants.get(hardware) ?? new Map<string, Hardware>();
      const key = adapters.map(({ name }) => name).join();
      const variant = ofKind.get(key) ?? { ...hardware, adapters };
      variants.set(hardware, ofKind.set(key, variant));
      return variant;
    });
  }

  /** The routing when each rank sends and receives by its own adapter, or nothing if all use their node's first. */
  route(problem: MappingProblem, placement: Placement, bindings: Binding[]): Routing | undefined {
    const adapterOf = bindings.map(
      ({ adapter }, rank) => this.find(placement[rank], adapter) ?? this.first[placement[rank]],
    );
    if (adapterOf.every((adapter, rank) => adapter === this.first[placement[rank]])) return undefined;
    const ranksOf = groupBy(adapterOf.keys(), (rank) => adapterOf[rank]);
    const network = networkOrNothing(this.fabric, [...ranksOf.keys()]);
    if (network === undefined) return undefined;
    const members = [...ranksOf.values()];
    const endOf = new Int32Array(placement.length);
    for (const [end, ranks] of members.entries()) for (const rank of ranks) endOf[rank] = end;
    const nodeOfEnd = Int32Array.from(members, ([rank]) => placement[rank]);
    const ends = { network, placement, endOfRank: endOf, nodeOfEnd };
    const traffic = trafficUnder(problem, placement);
    const load = loadsOn(ends, traffic);
    return { ...ends, traffic, load, metrics: metricsOf(network, load) };
  }

  /** An adapter describes itself by its name, or as HCA-n for the nth by name, counting those that are down. */
  private find(node: number, name: string | undefined): Adapter | undefined {
    if (name === undefined) return undefined;
    const { adapters } = this.nodes[node];
    const names = adapters.map((adapter) => adapter.name).sort();
    const alias = `HCA-${adapters.find((adapter) => adapter.name === name)?.hca ?? names.indexOf(name) + 1}`;
    return this.usable[node].find(({ description }) => [name, alias].includes(description.split(/\s+/)[1]));
  }
}

/** The network of all the adapters that NCCL can use, node by node, where every node has several. */
export function railsBetween(
  fabric: Fabric,
  hosts: readonly string[],
): { network: Network; rails: number } | undefined {
  const usable = usableAdapters(fabric, hosts, attachHosts(fabric, hosts));
  const rails = minimumBy(usable, ({ length }) => length).length;
  if (rails < 2 || !isCabling(fabric)) return undefined;
  const network = networkOrNothing(
    fabric,
    usable.flatMap((adapters) => adapters.slice(0, rails)),
  );
  return network && { network, rails };
}

function usableAdapters(fabric: Fabric, hosts: readonly string[], [first]: Adapter[]): Adapter[][] {
  const island = islandOfSwitch(fabric);
  const find = hostFinder(fabric);
  return hosts.map((host) => find(host)?.filter((adapter) => island[adapter.switch] === island[first.switch]) ?? []);
}

function networkOrNothing(fabric: Fabric, adapters: Adapter[]): Network | undefined {
  try {
    return networkBetween(fabric, adapters);
  } catch (error) {
    if (error instanceof CoverageError) return undefined;
    throw error;
  }
}
