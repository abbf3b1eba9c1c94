import { checkLimit } from '../../input/limits.js';
import { groupBy, largest, sum } from '../../support/arrays.js';
import { at } from '../../support/errors.js';
import { type Fabric, FabricBuilder } from '../fabric.js';

/** Slingshot's, in Gb/s. Only the ratios between rates matter. */
const CABLE_RATE = 200;
/** Where nothing is stated, a group has one cable to other groups for this many hosts. */
const USUAL_TAPER = 2;

export interface DragonflyHost {
  host: string;
  group: string;
  switch: string;
}

export interface DragonflyOptions {
  /** The cables between two groups. */
  globalLinks?: number;
  /** The groups of the whole machine; by default those that the hosts are in. */
  groups?: number;
}

/** Builds a dragonfly from where its hosts are. A link that stands for several cables has the rate of all of them. */
export function buildDragonfly(hosts: DragonflyHost[], origin: string, options: DragonflyOptions = {}): Fabric {
  const known = [...groupBy(hosts, ({ group }) => group)].map(([name, members]) => ({
    name,
    size: members.length,
    switches: [...groupBy(members, (member) => member.switch)],
  }));
  const counts = known.map(({ switches }) => switches.length);
  at({ file: origin }, () => checkLimit('links between switches', sum([...counts, known.length].map(pairsAmong))));
  const groups = Math.max(known.length, options.groups ?? 0);
  const switchesInGroup = largest(counts);
  const fullestSwitch = largest(known.flatMap(({ switches }) => switches.map(([, members]) => members.length)));
  // Not all switches of a group may be known, and a dragonfly's switch has at least as many local cables as hosts.
  const localCables = Math.max(switchesInGroup - 1, fullestSwitch);
  const usualCables = largest(known.map(({ size }) => size)) / USUAL_TAPER / Math.max(1, groups - 1);
  const globalRate = CABLE_RATE * (options.globalLinks ?? Math.max(1, Math.round(usualCables)));

  const builder = new FabricBuilder();
  const joinAll = (members: number[], rate: number): void => {
    for (const [index, a] of members.entries())
      for (const b of members.slice(index + 1)) builder.connectSwitches({ switch: a }, { switch: b }, rate);
  };
  const addAbove = (name: string, level: number, members: number[], rate: number): number => {
    const above = builder.addSwitch({ name, level });
    for (const member of members) builder.connectSwitches({ switch: member }, { switch: above }, rate);
    return above;
  };
  const gateways = known.map(({ name: group, switches }) => {
    const leaves = switches.map(([name, members]) => {
      const leaf = builder.addSwitch({ name: `${group}/${name}`, level: 0 });
      for (const { host } of members) builder.connectHosts([host], leaf, CABLE_RATE);
      return leaf;
    });
    joinAll(leaves, CABLE_RATE);
    return addAbove(group, 1, leaves, CABLE_RATE * localCables);
  });
  joinAll(gateways, globalRate);
  // A detour takes two cables, so it has half of those that lead to third groups.
  addAbove('other-groups', 2, gateways, (globalRate * Math.max(1, groups - 2)) / 2);
  return { ...builder.build(origin), shape: { kind: 'dragonfly', groups, switchesInGroup } };
}

function pairsAmong(count: number): number {
  return (count * (count - 1)) / 2;
}
