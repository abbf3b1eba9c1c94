// What a training job adds to a mapper's placement: the rule of NVLink domains, and NCCL's routes.
import { type Domains, domainsOf, hostsByBlock } from '../../fabric/domains.js';
import type { Fabric } from '../../fabric/fabric.js';
import { bundlesOf, exchangeBundles, keepsGroups, packBundles } from '../../map/domains.js';
import { block, bySwitch } from '../../map/methods/in-order.js';
import { isBetter } from '../../map/metrics.js';
import type { MappingProblem, Placement } from '../../map/problem.js';
import { type Pattern, tightGroupsOf } from '../../pattern/pattern.js';
import { sumWorkerTraffic } from '../../pattern/training/worker-traffic.js';
import { largest, range, tally } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import type { Notices } from '../../support/notices.js';
import { railsBetween } from '../rails.js';
import { type Routing, routeByNode } from '../routing.js';
import { routeAsNccl } from './nccl-routing.js';

/** Workers and messages to visit while bundles change places. */
const EXCHANGE_WORK = { low: 2e5, normal: 2e6, high: 2e7 };
/** An all-to-all is listed by node and worker, and beyond this it is priced by node. */
const MOST_LISTED = 2 ** 22;

export interface MappedJob {
  domains?: Domains;
  isBaseline?: boolean;
  problem: MappingProblem;
  placement: Placement;
  mapper: string;
  patterns: Pattern[];
  hosts: string[];
  fabric?: Fabric;
  /** Ranks are given adapters, so NCCL does not choose. */
  isBound: boolean;
  notices: Notices;
}

export interface PlacedWorkers {
  placement: Placement;
  /** Unset where NCCL's routes are those between the nodes' first adapters. */
  route?(placement: Placement): Routing;
}

export function placeWorkers(job: MappedJob): PlacedWorkers {
  const { problem, placement, hosts, fabric, notices } = job;
  const { capacity, traffic } = problem;
  // Blocks that nobody has called domains may still be, so groups stay inside them where they can.
  const blocks = job.domains ?? (fabric && hostsByBlock(fabric)) ?? [];
  const isDeclared = Boolean(job.domains?.length);
  const domainOf = domainsOf(blocks, hosts);
  const groups = blocks.length > 0 ? tightGroupsOf(job.patterns, traffic.ranks) : [];
  const route = routerFor(job, isDeclared ? blocks : undefined);
  const measure = (next: Placement): Routing['metrics'] => (route?.(next) ?? routeByNode(problem, next)).metrics;
  const isWhole = (next: Placement): boolean => keepsGroups(groups, next, domainOf);
  if (route === undefined && isWhole(placement)) return { placement };

  const mayMove = job.mapper === 'auto' || job.mapper === 'node-order';
  const bundles = bundlesOf(groups, capacity);
  const plain = mayMove ? [block(problem), bySwitch(problem)].filter(([first]) => first === 0) : [];
  const packed = (mayMove && blocks.length > 0 ? [placement, ...plain] : []).flatMap(
    (guide) => packBundles(bundles, capacity, domainOf, guide) ?? [],
  );
  const bestOf = (list: Placement[]): Placement =>
    list
      .map((next) => ({ next, metrics: measure(next) }))
      .reduce((best, other) => (isBetter(other.metrics, best.metrics) ? other : best)).next;
  if (packed.length > 0) {
    const size = route?.(placement).placement.length ?? traffic.ranks;
    const tries = EXCHANGE_WORK[problem.effort] / (4 * size + traffic.targets.length);
    packed.push(
      exchangeBundles(bestOf(packed), { bundles, capacity, domainOf }, measure, traffic.everyPair ? 0 : tries),
    );
  }
  const whole = [placement, ...plain, ...packed].filter(isWhole);
  if (whole.length > 0) return { placement: bestOf(whole), route };

  const split = 'a tensor or expert group is split over';
  if (!isDeclared) notices.inform(`${split} blocks; if they are NVLink domains, give --nvlink-domains blocks`);
  else if (job.isBaseline || job.mapper === 'hostfile') notices.inform(`${split} NVLink domains`);
  else throw refusal(job, bundles, domainOf);
  return { placement, route };
}

function refusal({ mapper, problem }: MappedJob, bundles: number[][], domainOf: Int32Array): InputError {
  if (packBundles(bundles, problem.capacity, domainOf, block(problem)))
    return new InputError(`the mapper ${mapper} splits a tensor or expert group over NVLink domains`, {
      hint: 'Leave out --mapper.',
    });
  const size = largest(bundles.map(({ length }) => length));
  const counts = [...tally(domainOf).values()].join(', ');
  return new InputError(
    `tensor and expert groups need ${size} nodes of one NVLink domain each, but the job's domains have ${counts}`,
    { hint: `Allocate with --segment=${size}, name other nodes with -w, or make the groups smaller.` },
  );
}

function routerFor(
  { problem, patterns, hosts, fabric, isBound }: MappedJob,
  domains?: Domains,
): PlacedWorkers['route'] {
  const onRails = fabric && !isBound ? railsBetween(fabric, hosts) : undefined;
  if ((onRails ?? domains) === undefined || problem.phasing) return undefined;
  const { ranks } = problem.traffic;
  const traffic = sumWorkerTraffic(
    patterns.map((pattern) => pattern.workers?.(ranks) ?? { rings: [], messages: pattern.generate(ranks) }),
  );
  if (traffic === undefined || traffic.messages.ranks % ranks !== 0) return undefined;
  if (traffic.messages.everyPair > 0 && traffic.messages.ranks * hosts.length > MOST_LISTED) return undefined;
  const domainOf = domains ? domainsOf(domains, hosts) : range(hosts.length);
  const network = { network: problem.network, rails: 1, ...onRails, domainOf };
  return (placement) => routeAsNccl(network, traffic, placement);
}
