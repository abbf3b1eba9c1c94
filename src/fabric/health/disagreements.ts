// Compares Slurm's topology with the cabling by where the hosts are, since the two seldom name switches alike.
import { compressHostlist } from '../../input/hostlist.js';
import { groupBy, minimumBy, tally } from '../../support/arrays.js';
import { ADAPTER, type Adapter, type Fabric, hostFinder } from '../fabric.js';
import type { Tier } from '../tiers.js';
import { compareDistances, type WrongDistance } from './distances.js';

export type Disagreement =
  | { kind: 'not-declared' | 'not-cabled'; hosts: string }
  | { kind: 'wrong-switch'; hosts: string; declared: string; cabled: string }
  | { kind: 'split-switch'; declared: string[]; cabled: string }
  | { kind: 'no-cable'; switch: string; to: string }
  | WrongDistance;

/** A host as Slurm names it, and its ports on the real fabric. */
interface Member {
  host: string;
  leaf: number;
  ports: Adapter[];
}

export function findDisagreements(cabled: Fabric, tiers: Tier[], declared: Fabric): Disagreement[] {
  if (declared.flat) return [];
  const find = hostFinder(cabled);
  const members = [...declared.hosts].flatMap(([host, entries]) =>
    entries.map((entry): Member => ({ host, leaf: entry.switch, ports: find(host) ?? [] })),
  );
  const known = new Set(members.map(({ ports }) => ports[0]?.host));
  const absent = (kind: 'not-declared' | 'not-cabled', hosts: string[]): Disagreement[] =>
    hosts.length === 0 ? [] : [{ kind, hosts: compressHostlist(hosts) }];
  const absences = [
    ...absent(
      'not-cabled',
      [...declared.hosts.keys()].filter((host) => !find(host)),
    ),
    ...absent(
      'not-declared',
      [...cabled.hosts.keys()].filter((host) => !known.has(host)),
    ),
  ];
  // Blocks, rings and toruses are units of scheduling, and need not be switches.
  if (declared.switches.some(({ level }) => level === undefined)) return absences;
  const byLeaf = groupBy(
    members.filter(({ ports }) => ports.length > 0),
    ({ leaf }) => leaf,
  );
  const homes = new Map([...byLeaf].map(([leaf, own]) => [leaf, findHome(own, cabled, declared.switches[leaf].name)]));
  return [
    ...absences,
    ...[...homes].flatMap(([leaf, home]) =>
      findStrays(byLeaf.get(leaf) ?? [], home, cabled, declared.switches[leaf].name),
    ),
    ...findSplits(homes, cabled, declared),
    ...findUncabledLinks(cabled, declared),
    ...compareDistances(
      [...homes].filter(([, home]) => tiers[home].level === 0),
      cabled,
      declared,
    ),
  ];
}

/** The real switch that has most of a declared leaf's hosts. The one of the same name wins a tie. */
function findHome(members: Member[], cabled: Fabric, name: string): number {
  const votes = tally(members.flatMap(({ ports }) => [...new Set(ports.map((port) => port.switch))]));
  return minimumBy(votes, ([index, count]) => -2 * count - Number(cabled.switches[index].name === name))[0];
}

function findStrays(members: Member[], home: number, cabled: Fabric, declared: string): Disagreement[] {
  const strays = members.filter(({ ports }) => ports.every((port) => port.switch !== home));
  return [...groupBy(strays, ({ ports }) => ports[0].switch)].map(([index, group]) => ({
    kind: 'wrong-switch',
    hosts: compressHostlist(group.map(({ host }) => host)),
    declared,
    cabled: cabled.switches[index].name,
  }));
}

function findSplits(homes: Map<number, number>, cabled: Fabric, declared: Fabric): Disagreement[] {
  return [...groupBy(homes, ([, home]) => home)]
    .filter(([, leaves]) => leaves.length > 1)
    .map(([home, leaves]) => ({
      kind: 'split-switch',
      declared: leaves.map(([leaf]) => declared.switches[leaf].name),
      cabled: cabled.switches[home].name,
    }));
}

/** Where both use the same names, each declared link should have a cable. */
function findUncabledLinks(cabled: Fabric, declared: Fabric): Disagreement[] {
  const pairsIn = ({ links, switches }: Fabric): string[][] =>
    links
      .filter(({ from, to }) => from !== ADAPTER && to !== ADAPTER)
      .map(({ from, to }) => [switches[from].name, switches[to].name]);
  const names = new Set(cabled.switches.map(({ name }) => name));
  const joined = new Set(pairsIn(cabled).map((pair) => pair.join('\n')));
  return pairsIn(declared)
    .filter((pair, index) => index % 2 === 0 && pair.every((name) => names.has(name)) && !joined.has(pair.join('\n')))
    .map(([parent, child]) => ({ kind: 'no-cable', switch: child, to: parent }));
}
