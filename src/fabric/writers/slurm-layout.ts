// Fits a fabric to Slurm's rules: a switch has either nodes or switches below it, and a job needs one above all its nodes.

import { compressHostlist, sortHosts } from '../../input/hostlist.js';
import { groupBy } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import { adaptersOf } from '../attach.js';
import { ADAPTER, type Fabric, isCabling } from '../fabric.js';
import { islandOfSwitch } from '../islands.js';
import { tiersOf } from '../tiers.js';
import { SlurmNames } from './slurm-names.js';
import type { WriteOptions } from './writer.js';

export interface SlurmSwitch {
  name: string;
  /** Hostlists, of which exactly one is set. */
  nodes?: string;
  children?: string;
  linkSpeed?: number;
  remark?: string;
}

/** A switch of the file, with all hosts under it. */
interface Branch {
  name: string;
  hosts: Set<string>;
}

/** The switches that have hosts somewhere below them, lowest first. */
export function layOutTree(fabric: Fabric, options: WriteOptions): SlurmSwitch[] {
  const { switches, links } = fabric;
  const tiers = tiersOf(fabric);
  const names = new SlurmNames(switches);
  const hostsOn = placeHosts(fabric, options);
  const entries: SlurmSwitch[] = [];
  const addLeaf = (entry: SlurmSwitch, hosts: string[]): Branch => {
    entries.push({ ...entry, nodes: compressHostlist(hosts) });
    return { name: entry.name, hosts: new Set(hosts) };
  };
  const addParent = (entry: SlurmSwitch, children: Branch[]): Branch => {
    entries.push({ ...entry, children: compressHostlist(sortHosts(children.map(({ name }) => name))) });
    return { name: entry.name, hosts: new Set(children.flatMap(({ hosts }) => [...hosts])) };
  };

  const indexOf = new Map(names.ofSwitch.map((name, index) => [name, index]));
  const byName = sortHosts(names.ofSwitch).flatMap((name) => indexOf.get(name) ?? []);
  const branches = new Map<number, Branch>();
  for (const index of byName.sort((a, b) => tiers[a].level - tiers[b].level)) {
    const { down } = tiers[index];
    const hosts = hostsOn.get(index) ?? [];
    const children = [...new Set(down.map((link) => links[link].to))].flatMap((to) =>
      to === ADAPTER ? [] : (branches.get(to) ?? []),
    );
    const entry = isCabling(fabric)
      ? { name: names.ofSwitch[index], remark: switches[index].guid }
      : { name: names.ofSwitch[index], linkSpeed: links[down[0]]?.rate };
    if (hosts.length > 0 && children.length > 0) {
      children.push(
        addLeaf({ name: names.take(`${entry.name}-hosts`), remark: `the hosts on ${entry.name} itself` }, hosts),
      );
    }
    if (children.length > 0) branches.set(index, addParent(entry, children));
    else if (hosts.length > 0) branches.set(index, addLeaf(entry, hosts));
  }
  if (switches.every(({ level }) => level !== undefined)) return entries;

  const island = islandOfSwitch(fabric);
  const roots = [...branches].filter(([index]) => tiers[index].up.length === 0);
  for (const group of groupBy(roots, ([index]) => island[index]).values()) {
    const tops = group.map(([, branch]) => branch);
    const { size } = new Set(tops.flatMap(({ hosts }) => [...hosts]));
    if (tops.some(({ hosts }) => hosts.size === size)) continue;
    const { name } = addParent({ name: names.take('top'), remark: 'stands for the cables between these' }, tops);
    options.notices.inform(`no switch is above all hosts, as Slurm needs, so ${name} was added`);
  }
  return entries;
}

/** The blocks of topology/block, in order. An empty one keeps its place, on which the larger blocks depend. */
export function layOutBlocks(fabric: Fabric, blockNames: string[], options: WriteOptions): SlurmSwitch[] {
  const hostsOn = placeHosts(fabric, options);
  return new SlurmNames(blockNames.map((name) => ({ name }))).ofSwitch.map((name, index) => ({
    name,
    nodes: compressHostlist(hostsOn.get(index) ?? []) || undefined,
  }));
}

/** A host with several ports goes under the switch of its first, as in planning. */
function placeHosts(fabric: Fabric, { hosts = [...fabric.hosts.keys()] }: WriteOptions): Map<number, string[]> {
  if (hosts.length === 0) throw new InputError('there are no hosts to tell Slurm of', { file: fabric.origin });
  const sorted = sortHosts(new Set(hosts));
  const portsKept = isCabling(fabric) ? 1 : undefined;
  const seats = adaptersOf(fabric, sorted).flatMap((ports, index) =>
    ports.slice(0, portsKept).map((port) => ({ host: sorted[index], at: port.switch })),
  );
  return new Map([...groupBy(seats, ({ at }) => at)].map(([at, own]) => [at, own.map(({ host }) => host)]));
}
