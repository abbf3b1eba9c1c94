import { availableParallelism } from 'node:os';
import { CoverageError, type Fabric, singleSwitch } from '../fabric/fabric.js';
import { buildNetwork, type Network } from '../fabric/network.js';
import { createNotices, type Notices } from '../input/notices.js';
import { type MapperName, mappers } from '../map/mappers.js';
import { orderNodes } from '../map/methods/auto.js';
import { block } from '../map/methods/in-order.js';
import { measure } from '../map/metrics.js';
import type { Effort, Mapper } from '../map/problem.js';
import { generateTraffic, openPattern, type Pattern, parsePatterns, ranksOfPatterns } from '../pattern/pattern.js';
import { sum, tally } from '../support/arrays.js';
import type { Progress } from '../support/progress.js';
import { type JobShape, resolveShape } from './job-shape.js';
import { type NodeSlots, PLAN_FORMAT, PLAN_VERSION, type Plan } from './plan.js';

export interface Workload {
  /** Without one, all nodes hang off one switch. */
  fabric?: Fabric;
  /** Descriptions or files as `--pattern` takes them, or patterns already parsed. They are summed. */
  patterns?: readonly (string | Pattern)[];
  /** Missing site knowledge is an error instead of a note in the plan. */
  strict?: boolean;
  /** Hosts or routes that the fabric lacks are a note in the plan instead of an error. */
  tolerateGaps?: boolean;
  /** The most threads to use; by default, one for each core. It never changes the plan. */
  threads?: number;
  progress?: Progress;
}

export interface MappingOptions {
  mapper?: MapperName;
  effort?: Effort;
  seed?: number;
  /** Keep consecutive ranks together and plan only the order of the nodes. */
  keepBlocks?: boolean;
}

/** Places a job. The same request always gives the same plan. */
export async function makePlan(request: Workload & JobShape & MappingOptions): Promise<Plan> {
  const { mapper = 'auto', effort = 'normal', seed = 0, keepBlocks = false } = request;
  const patterns = await parse(request);
  const nodes = resolveShape(request, ranksOfPatterns(patterns), request.fabric);
  const method = { mapper: keepBlocks ? 'node-order' : mapper, effort, seed };
  return assemble(request, patterns, nodes, method, keepBlocks ? orderNodes : mappers[mapper]);
}

/** The plan, with its metrics, for a placement made elsewhere: the host of each rank. */
export async function scorePlacement(hosts: readonly string[], workload: Workload): Promise<Plan> {
  const counts = tally(hosts);
  const nodes = resolveShape({ hosts: [...counts.keys()], ranksPerNode: [...counts.values()] });
  const nodeOf = new Map(nodes.map(({ host }, node) => [host, node]));
  const given: Mapper = () => Int32Array.from(hosts, (host) => nodeOf.get(host) ?? 0);
  return assemble(workload, await parse(workload), nodes, { mapper: 'hostfile', effort: 'normal', seed: 0 }, given);
}

async function parse({ patterns = [] }: Workload): Promise<Pattern[]> {
  const parsed = patterns.map((pattern) =>
    typeof pattern === 'string' ? parsePatterns([openPattern(pattern)]) : pattern,
  );
  return (await Promise.all(parsed)).flat();
}

async function assemble(
  workload: Workload,
  patterns: Pattern[],
  nodes: NodeSlots[],
  method: { mapper: string; effort: Effort; seed: number },
  map: Mapper,
): Promise<Plan> {
  const notes: string[] = [];
  const notices = createNotices((note) => notes.push(note), workload.strict);
  const hosts = nodes.map(({ host }) => host);
  const capacity = Int32Array.from(nodes, ({ ranks }) => ranks);
  const traffic = generateTraffic(patterns, sum(capacity), notices);
  const network = connect(workload, hosts, notices);
  const { threads = availableParallelism(), progress } = workload;
  const problem = { traffic, network, capacity, effort: method.effort, seed: method.seed, threads, progress, notices };
  progress?.('mapping', 0);
  const placement = await map(problem);
  return {
    format: PLAN_FORMAT,
    version: PLAN_VERSION,
    ...method,
    patterns: patterns.map(({ text }) => text),
    routes: network.routeShares ? 'modelled' : 'tables',
    notes,
    nodes,
    metrics: { planned: measure(problem, placement), default: measure(problem, block(problem)) },
    ranks: Array.from(placement, (node) => ({ host: hosts[node] })),
  };
}

/** Builds the job's network from as much as is known about its nodes. */
function connect({ fabric, tolerateGaps }: Workload, hosts: string[], notices: Notices): Network {
  const flat = 'the nodes are taken to share one switch';
  const spread = 'routes are modelled as an even spread over the shortest paths';
  if (fabric === undefined || fabric.flat) {
    if (fabric === undefined && hosts.length > 1) notices.degrade('no topology is known', flat);
    return buildNetwork(singleSwitch(hosts), hosts);
  }
  try {
    const network = buildNetwork(fabric, hosts);
    if (!fabric.tables) notices.degrade('no forwarding tables are known', spread);
    return network;
  } catch (error) {
    if (!(error instanceof CoverageError && tolerateGaps)) throw error;
    const onlyRoutesLack = error.file === fabric.tables?.file;
    notices.degrade(error.message, onlyRoutesLack ? spread : flat);
    return buildNetwork(onlyRoutesLack ? { ...fabric, tables: undefined } : singleSwitch(hosts), hosts);
  }
}
