import { expandHostlist } from '../../input/hostlist.js';
import { checkLimit } from '../../input/limits.js';
import { largest } from '../../support/arrays.js';
import { at, type ErrorDetails, InputError } from '../../support/errors.js';
import { type Fabric, FabricBuilder } from '../fabric.js';
import { checkListed } from './listed-names.js';

export interface SwitchEntry {
  name: string;
  /** Both are hostlists. */
  nodes: string;
  children: string;
  /** The rate of the links to its hosts and children. */
  linkSpeed?: number;
  place: ErrorDetails;
}

/** Builds topology/tree. As in Slurm there may be no root or several, and a host may sit under two leaves. */
export function buildTree(entries: SwitchEntry[], origin: string): Fabric {
  checkSize(entries);
  const builder = new FabricBuilder();
  const indexOf = new Map<string, number>();
  for (const { name, place } of entries) {
    if (indexOf.has(name)) throw new InputError(`switch ${name} is defined twice`, place);
    indexOf.set(name, indexOf.size);
  }
  const childrenOf = entries.map(({ name, children, place }) =>
    [...new Set(expandHostlist(children))].map((child) => {
      const index = indexOf.get(child);
      if (index === undefined)
        throw new InputError(`switch ${name} lists switch ${child}, which is not defined`, place);
      return index;
    }),
  );
  const levels = entries.map(() => 0);
  for (const index of sortTopDown(entries, childrenOf).reverse()) {
    levels[index] = largest(childrenOf[index].map((child) => levels[child] + 1));
  }
  for (const [index, { name }] of entries.entries()) builder.addSwitch({ name, level: levels[index] });
  const hostsOf = ownHosts(entries);
  for (const [index, { linkSpeed }] of entries.entries()) {
    builder.connectHosts(hostsOf[index], index, linkSpeed);
    for (const child of childrenOf[index]) builder.connectSwitches({ switch: index }, { switch: child }, linkSpeed);
  }
  return builder.build(origin);
}

function checkSize(entries: SwitchEntry[]): void {
  const listsOf = (some: SwitchEntry[]): [string, ErrorDetails][] => some.map(({ nodes, place }) => [nodes, place]);
  checkListed('hosts', listsOf(entries.filter(isLeaf)));
  checkListed('hosts listed on upper switches', new Map(listsOf(entries.filter((entry) => !isLeaf(entry)))));
  checkListed(
    'links between switches',
    entries.map(({ children, place }) => [children, place]),
  );
}

/** `scontrol show topology` repeats the hosts of the leaves on every switch above them, mostly in the same words. */
function ownHosts(entries: SwitchEntry[]): string[][] {
  const ofLeaves = entries.map((entry) => (isLeaf(entry) ? expandHostlist(entry.nodes) : []));
  const onLeaves = new Set(ofLeaves.flat());
  const known = new Map<string, string[]>();
  let total = onLeaves.size;
  return entries
    .map((entry, index) => {
      if (isLeaf(entry)) return ofLeaves[index];
      const own = known.get(entry.nodes) ?? expandHostlist(entry.nodes).filter((host) => !onLeaves.has(host));
      known.set(entry.nodes, own);
      total += own.length;
      at(entry.place, () => checkLimit('hosts', total));
      return own;
    })
    .map((hosts) => [...new Set(hosts)]);
}

function isLeaf({ children }: SwitchEntry): boolean {
  return children === '';
}

/** Peels off switches that have no parent left. Any that remain each have a parent that remains: a cycle. */
function sortTopDown(entries: SwitchEntry[], childrenOf: number[][]): number[] {
  const parentsOf = entries.map(() => new Set<number>());
  for (const [parent, children] of childrenOf.entries()) for (const child of children) parentsOf[child].add(parent);
  const peeled = [...entries.keys()].filter((index) => parentsOf[index].size === 0);
  for (const parent of peeled) {
    for (const child of childrenOf[parent]) {
      parentsOf[child].delete(parent);
      if (parentsOf[child].size === 0) peeled.push(child);
    }
  }
  let culprit = parentsOf.findIndex((parents) => parents.size > 0);
  if (culprit < 0) return peeled;
  for (const _ of entries) [culprit] = parentsOf[culprit];
  throw new InputError(
    `switch ${entries[culprit].name} is below itself: the switches form a cycle`,
    entries[culprit].place,
  );
}
