import { compareText, sortHosts } from '../input/hostlist.js';
import { groupBy, minimumBy, tally } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import type { Shape } from './shape.js';

/** Stands for "an adapter" where a link's end is otherwise the index of a switch. */
export const ADAPTER = -1;

export interface Switch {
  name: string;
  /** `0x` and sixteen hex digits. Slurm's files have none. */
  guid?: string;
  /** Its height above the leaves, where a Slurm tree declares what is above what. */
  level?: number;
}

/** One cabled port of a channel adapter. */
export interface Adapter {
  /** As the adapter describes itself, such as `n001 mlx5_0`. */
  description: string;
  /** Unset for aggregation nodes, routers and adapters that kept their factory description. */
  host?: string;
  portGuid?: string;
  /** The port answers to the `2 ** lmc` LIDs from `lid` on. */
  lid?: number;
  lmc: number;
  switch: number;
  /** The link into the switch. */
  uplink: number;
}

/** One direction of one cable. Link `l ^ 1` is the other direction of link `l`. */
export interface Link {
  from: number;
  to: number;
  /** The port by which it leaves `from`. */
  port: number;
  /** Gb/s from InfiniBand dumps, an arbitrary unit from Slurm's files, or unset. */
  rate?: number;
}

export interface ForwardingTables {
  file: string;
  /** `ports[switch][lid]` is the out port, or 0 for none. */
  ports: Uint8Array[];
  /** Hosts to which some leaf has no route. */
  unrouted?: string[];
}

export interface Fabric {
  /** The file or command that described it. */
  origin: string;
  switches: Switch[];
  adapters: Adapter[];
  links: Link[];
  /** Each host's adapters, first by name first. Hosts are in Slurm's order. */
  hosts: Map<string, Adapter[]>;
  /** Slurm's blocks under topology/block. The switches then stand for blocks and groups of blocks. */
  blocks?: { names: string[]; sizes: number[] };
  /** Unset for a tree, and for cabling whose shape no file states. */
  shape?: Shape;
  /** Whether the switches choose each packet's way by the load. Unset, only those of a dragonfly are taken to. */
  adaptive?: boolean;
  /** The hosts of each NVLink domain, where the file states them. */
  domains?: readonly (readonly string[])[];
  /** Declared flat: it names no hosts, and any that a job has share one switch. */
  flat?: boolean;
  tables?: ForwardingTables;
}

export interface SwitchPort {
  switch: number;
  /** The next free port if unset. */
  port?: number;
}

/** Collects switches and cables for the readers. */
export class FabricBuilder {
  private readonly switches: Switch[] = [];
  private readonly adapters: Adapter[] = [];
  private readonly links: Link[] = [];
  private readonly portsUsed: number[] = [];

  addSwitch(details: Switch): number {
    this.portsUsed.push(0);
    return this.switches.push(details) - 1;
  }

  connectSwitches(a: SwitchPort, b: SwitchPort, rate?: number): void {
    this.links.push(
      { from: a.switch, to: b.switch, port: this.takePort(a), rate },
      { from: b.switch, to: a.switch, port: this.takePort(b), rate },
    );
  }

  connectAdapter(adapter: Omit<Adapter, 'switch' | 'uplink'>, end: SwitchPort, rate?: number): void {
    const { description, host, portGuid, lid, lmc } = adapter;
    this.adapters.push({ description, host, portGuid, lid, lmc, switch: end.switch, uplink: this.links.length });
    this.links.push(
      { from: ADAPTER, to: end.switch, port: 1, rate },
      { from: end.switch, to: ADAPTER, port: this.takePort(end), rate },
    );
  }

  connectHosts(hosts: readonly string[], switchIndex: number, rate?: number): void {
    for (const host of hosts) this.connectAdapter({ description: host, host, lmc: 0 }, { switch: switchIndex }, rate);
  }

  build(origin: string): Fabric {
    const named = this.adapters.filter(({ host }) => host !== undefined);
    const byHost = groupBy(named, ({ host }) => host ?? '');
    const byName = (a: Adapter, b: Adapter): number =>
      compareText(a.description, b.description) || (a.lid ?? 0) - (b.lid ?? 0);
    const hosts = new Map(sortHosts(byHost.keys()).map((host) => [host, byHost.get(host)?.sort(byName) ?? []]));
    return { origin, switches: this.switches, adapters: this.adapters, links: this.links, hosts };
  }

  private takePort(end: SwitchPort): number {
    return end.port ?? ++this.portsUsed[end.switch];
  }
}

/** What is assumed of a site that says nothing about its network. */
export function singleSwitch(hosts: readonly string[]): Fabric {
  const builder = new FabricBuilder();
  builder.connectHosts(hosts, builder.addSwitch({ name: 'switch' }));
  return builder.build('no topology');
}

/** The commonest link rate, against which slow links are weighed. The faster wins a tie. */
export function usualRate({ links, adapters, shape }: Fabric): number | undefined {
  // Many links of a dragonfly stand for several cables.
  const cables = shape?.kind === 'dragonfly' ? adapters.map(({ uplink }) => links[uplink]) : links;
  return commonest(cables.flatMap(({ rate }) => rate ?? []));
}

/** The larger wins a tie, since faults only ever take away. */
export function commonest(values: readonly number[]): number | undefined {
  const counts = [...tally(values)].sort(([a], [b]) => b - a);
  return counts.length === 0 ? undefined : minimumBy(counts, ([, count]) => -count)[0];
}

/** Whether the links are real cables, found on the fabric, and not what a file of Slurm's declares. */
export function isCabling({ switches }: Fabric): boolean {
  return switches.some(({ guid }) => guid !== undefined);
}

/** The links out of each switch, in port order. */
export function linksBySwitch({ switches, links }: Fabric): number[][] {
  const outgoing: number[][] = switches.map(() => []);
  for (const [index, { from }] of links.entries()) if (from !== ADAPTER) outgoing[from].push(index);
  return outgoing.map((indices) => indices.sort((a, b) => links[a].port - links[b].port));
}

/** Looks hosts up by name. A short name and a fully qualified one match where only one host can be meant. */
export function hostFinder({ hosts }: Fabric): (name: string) => Adapter[] | undefined {
  const shorten = (name: string): string => name.split('.')[0];
  let byShortName: Map<string, string[]> | undefined;
  return (name) => {
    if (hosts.has(name)) return hosts.get(name);
    byShortName ??= groupBy(hosts.keys(), shorten);
    const matches = byShortName.get(shorten(name))?.filter((host) => !host.includes('.') || !name.includes('.'));
    return matches?.length === 1 ? hosts.get(matches[0]) : undefined;
  };
}

/** The fabric is sound, but it does not describe the hosts or the routes that were asked for. */
export class CoverageError extends InputError {}
