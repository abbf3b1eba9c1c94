import { excerpt, InputError } from '../support/errors.js';
import { chooseAdapters } from './attach.js';
import { ADAPTER, type Adapter, type Fabric, hostFinder } from './fabric.js';
import { routeModelOf } from './routing/models.js';
import { TableRouter } from './routing/table-router.js';

export interface Route {
  source: string;
  target: string;
  /** Whether it follows forwarding tables, or is one of `paths` equally short ways. */
  routes: 'tables' | 'modelled';
  paths: number;
  hops: Hop[];
}

/** A switch on the way, and the port by which traffic leaves it. */
export interface Hop {
  switch: string;
  guid: string | null;
  port: number;
  /** The switch or adapter behind that port. */
  next: string;
  rate: number | null;
}

/** The switches between two end points, each named by host, by `host:adapter` or by LID. */
export function findRoute(fabric: Fabric, from: string, to: string): Route {
  const [source, target] = chooseAdapters(fabric, [findEndpoint(fabric, from), findEndpoint(fabric, to)]);
  const { links, paths } = linksBetween(fabric, source, target, lidIn(fabric, to));
  const hops = (source === target ? [] : [...links, target.uplink ^ 1]).map((index): Hop => {
    const link = fabric.links[index];
    const { name, guid = null } = fabric.switches[link.from];
    const next = link.to === ADAPTER ? target.description : fabric.switches[link.to].name;
    return { switch: name, guid, port: link.port, next, rate: link.rate ?? null };
  });
  const routes = fabric.tables ? 'tables' : 'modelled';
  return { source: source.description, target: target.description, routes, paths, hops };
}

function linksBetween(
  fabric: Fabric,
  source: Adapter,
  target: Adapter,
  lid?: number,
): { links: number[]; paths: number } {
  if (fabric.tables) {
    const route = new Int32Array(fabric.switches.length);
    const length = new TableRouter(fabric, fabric.tables).trace(source.switch, target, route, lid);
    return { links: [...route.subarray(0, length)], paths: 1 };
  }
  const model = routeModelOf(fabric);
  model.aimAt(target.switch);
  return model.firstPath(source.switch);
}

function findEndpoint(fabric: Fabric, name: string): Adapter[] {
  const wanted = lidIn(fabric, name);
  const matches =
    hostFinder(fabric)(name) ??
    fabric.adapters.filter(({ description, lid, lmc }) =>
      wanted === undefined
        ? description === name || description === name.replace(':', ' ')
        : lid !== undefined && wanted >= lid && wanted < lid + 2 ** lmc,
    );
  if (matches.length > 0) return matches;
  throw new InputError(`there is no host, adapter or LID ${excerpt(name)}`, {
    file: fabric.origin,
    hint: 'Name a host (n001), one of its adapters (n001:mlx5_1) or a LID (25).',
  });
}

function lidIn(fabric: Fabric, name: string): number | undefined {
  return /^(\d+|0x[\da-f]+)$/i.test(name) && !fabric.hosts.has(name) ? Number(name) : undefined;
}
