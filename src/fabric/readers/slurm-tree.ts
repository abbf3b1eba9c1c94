import { type ErrorDetails, InputError } from '../../input/errors.js';
import { largest } from '../../support/arrays.js';
import { type Fabric, FabricBuilder } from '../fabric.js';

export interface SwitchEntry {
  name: string;
  hosts: string[];
  children: string[];
  /** The rate of the links to its hosts and children. */
  linkSpeed?: number;
  place: ErrorDetails;
}

/** Builds topology/tree. As in Slurm there may be no root or several, and a host may sit under two leaves. */
export function buildTree(entries: SwitchEntry[], origin: string): Fabric {
  const builder = new FabricBuilder();
  const indexOf = new Map<string, number>();
  for (const { name, place } of entries) {
    if (indexOf.has(name)) throw new InputError(`switch ${name} is defined twice`, place);
    indexOf.set(name, indexOf.size);
  }
  const childrenOf = entries.map(({ name, children, place }) =>
    [...new Set(children)].map((child) => {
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
  // `scontrol show topology` repeats the hosts of the leaves on every switch above them.
  const onLeaves = new Set(entries.flatMap(({ hosts, children }) => (children.length === 0 ? hosts : [])));
  for (const [index, { hosts, children, linkSpeed }] of entries.entries()) {
    const own = children.length === 0 ? hosts : hosts.filter((host) => !onLeaves.has(host));
    builder.connectHosts([...new Set(own)], index, linkSpeed);
    for (const child of childrenOf[index]) builder.connectSwitches({ switch: index }, { switch: child }, linkSpeed);
  }
  return builder.build(origin);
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
