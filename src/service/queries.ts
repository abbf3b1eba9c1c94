import { CoverageError } from '../fabric/fabric.js';
import { findRoute } from '../fabric/route.js';
import { type HostCluster, hierarchyOf } from '../fabric/summary.js';
import { InputError } from '../support/errors.js';
import type { Edition, LiveFabric } from './live-fabric.js';

export interface Answer {
  status: number;
  /** Bytes go out as they are, and anything else as JSON. */
  body: Buffer | object;
}

type Query = (live: LiveFabric, parameters: URLSearchParams) => Answer['body'];

const hierarchies = new WeakMap<Edition, HostCluster[]>();

const QUERIES = new Map<string, Query>([
  ['/v1/snapshot', ({ edition }) => edition.snapshot],
  ['/v1/route', queryRoute],
  ['/v1/hierarchy', queryHierarchy],
  ['/v1/status', queryStatus],
]);

export function answer(live: LiveFabric, method: string | undefined, target: string): Answer {
  if (method !== 'GET' && method !== 'HEAD') return { status: 405, body: { error: 'this service is read-only' } };
  const [path] = target.split('?');
  const query = QUERIES.get(path);
  if (!query) return { status: 404, body: { error: `expected one of ${[...QUERIES.keys()].join(', ')}` } };
  try {
    return { status: 200, body: query(live, new URLSearchParams(target.slice(path.length))) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { status: error instanceof CoverageError ? 404 : 400, body: { error: error.message } };
  }
}

function queryRoute({ edition: { fabric, generation } }: LiveFabric, parameters: URLSearchParams): object {
  const [from, to] = [parameters.get('from'), parameters.get('to')];
  if (!from || !to) throw new InputError('expected /v1/route?from=HOST&to=HOST');
  return { generation, ...findRoute(fabric, from, to) };
}

function queryHierarchy({ edition }: LiveFabric): object {
  if (!hierarchies.has(edition)) hierarchies.set(edition, hierarchyOf(edition.fabric));
  return { generation: edition.generation, hierarchy: hierarchies.get(edition) };
}

function queryStatus({ edition: { generation, loadedAt, fabric }, problem }: LiveFabric): object {
  const routes = fabric.tables ? 'tables' : 'modelled';
  return {
    generation,
    loadedAt,
    hosts: fabric.hosts.size,
    switches: fabric.switches.length,
    routes,
    problem: problem ?? null,
  };
}
