import { sortHosts } from '../../input/hostlist.js';
import { checkLimit } from '../../input/limits.js';
import { groupBy, tally } from '../../support/arrays.js';
import { at } from '../../support/errors.js';
import { commonest, type Fabric, FabricBuilder, usualRate } from '../fabric.js';
import { buildDragonfly } from '../readers/dragonfly.js';
import { type HostPath, keyOf, type Paths } from './paths.js';

/** A switch of the tree. The root has no name. */
interface Branch {
  name: string;
  parent?: Branch;
  children: Map<string, Branch>;
  hosts: HostPath[];
  level: number;
  rate?: number;
}

const BUILDERS = { tree: buildTree, flat: buildFlat, dragonfly: buildGroups };

export function buildPaths(paths: Paths, origin: string): Fabric {
  const fabric = BUILDERS[paths.shape ?? 'tree'](paths, origin);
  const inDomains = paths.hosts.filter(({ domain }) => domain !== undefined);
  const domains = [...groupBy(inDomains, ({ domain }) => domain).values()];
  if (domains.length === 0) return fabric;
  return { ...fabric, domains: domains.map((members) => sortHosts(members.map(({ host }) => host))) };
}

function buildFlat({ hosts }: Paths, origin: string): Fabric {
  return { ...buildTree({ hosts: hosts.map((entry) => ({ ...entry, path: [] })) }, origin), flat: true };
}

/** A dragonfly's cables are alike, so the hosts' usual rate is that of all. */
function buildGroups({ hosts, globalLinks, groups }: Paths, origin: string): Fabric {
  const places = hosts.map(({ host, path }) => ({ host, group: path[0], switch: path[1] }));
  const fabric = buildDragonfly(places, origin, { globalLinks, groups });
  const [stated, assumed] = [commonest(hosts.flatMap(({ rate }) => rate ?? [])), usualRate(fabric)];
  if (stated === undefined || assumed === undefined) return fabric;
  const ownRate = new Map(hosts.map(({ host, rate }) => [fabric.hosts.get(host)?.[0].uplink, rate]));
  const links = fabric.links.map(({ rate = assumed, ...link }, index) => ({
    ...link,
    rate: ownRate.get(index & ~1) ?? (rate / assumed) * stated,
  }));
  return { ...fabric, links };
}

/** As in Slurm's trees, a switch has one link to its parent, which is as fast as a host's unless more is known. */
function buildTree(paths: Paths, origin: string): Fabric {
  const branches = at({ file: origin }, () => branchesOf(paths));
  const hostRate = commonest(paths.hosts.flatMap(({ rate }) => rate ?? []));
  const rateAtLevel = new Map(
    [...groupBy(branches, ({ level }) => level)].map(([level, peers]) => [
      level,
      commonest(peers.flatMap(({ rate }) => rate ?? [])),
    ]),
  );
  const uses = tally(branches.map(({ name }) => name));
  const builder = new FabricBuilder();
  const indexOf = new Map<Branch | undefined, number>();
  for (const branch of branches) {
    const { name, parent, hosts, level, rate = rateAtLevel.get(level) ?? hostRate } = branch;
    const ownName = uses.get(name) === 1 ? name : keyOf(pathOf(branch));
    const index = builder.addSwitch({ name: ownName || (uses.has('root') ? '/' : 'root'), level });
    indexOf.set(branch, index);
    const above = indexOf.get(parent);
    if (above !== undefined) builder.connectSwitches({ switch: above }, { switch: index }, hostRate && rate);
    for (const entry of hosts) builder.connectHosts([entry.host], index, entry.rate ?? hostRate);
  }
  return builder.build(origin);
}

/** Parents first. A cloud's paths leave the root out, so one joins the tops if there are several. */
function branchesOf({ hosts, uplinks = [] }: Paths): Branch[] {
  const root: Branch = { name: '', children: new Map(), hosts: [], level: 0 };
  const branches = [root];
  for (const entry of hosts) {
    let branch = root;
    for (const name of entry.path) {
      let child = branch.children.get(name);
      if (child === undefined) {
        child = { name, parent: branch, children: new Map(), hosts: [], level: 0 };
        branch.children.set(name, child);
        checkLimit('switches', branches.push(child));
      }
      branch = child;
    }
    branch.hosts.push(entry);
  }
  for (const { path, rate } of uplinks) {
    const branch = path.reduce<Branch | undefined>((above, name) => above?.children.get(name), root);
    if (branch) branch.rate = rate;
  }
  for (const { parent, level } of branches.toReversed()) if (parent) parent.level = Math.max(parent.level, level + 1);
  return root.children.size === 1 && root.hosts.length === 0 ? branches.slice(1) : branches;
}

function pathOf({ name, parent }: Branch): string[] {
  return parent ? [...pathOf(parent), name] : [];
}
