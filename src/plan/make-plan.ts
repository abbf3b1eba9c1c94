import { availableParallelism } from 'node:os';
import type { Domains } from '../fabric/domains.js';
import { type Fabric, singleSwitch } from '../fabric/fabric.js';
import { sortHosts } from '../input/hostlist.js';
import { type MapperName, mappers } from '../map/mappers.js';
import { orderNodes } from '../map/methods/auto.js';
import { block } from '../map/methods/in-order.js';
import type { Effort, Mapper } from '../map/problem.js';
import {
  checkRanks,
  generateTraffic,
  openPattern,
  type Pattern,
  ranksOfPatterns,
  sortByMemory,
} from '../pattern/pattern.js';
import type { Profile, RecordedLibrary } from '../pattern/profile/profile.js';
import { sumTraffic } from '../pattern/traffic.js';
import { sum, tally } from '../support/arrays.js';
import { createNotices } from '../support/notices.js';
import type { Progress } from '../support/progress.js';
import type { Placed } from './bind-plan.js';
import { boundOfPlan, boundUnderNccl } from './bound.js';
import { connect } from './connect.js';
import { type JobShape, resolveShape } from './job-shape.js';
import { type HardwareKnowledge, knowsHardware } from './machines.js';
import {
  type NodeSlots,
  PLAN_FORMAT,
  PLAN_VERSION,
  type Plan,
  type ScheduleRequest,
  type TuningRequest,
} from './plan.js';
import { predictTimes } from './prediction.js';
import { bottleneckOf, routeByNode } from './routing.js';
import type { PlacedWorkers } from './training/place-workers.js';

export interface Workload extends HardwareKnowledge {
  /** Without one, all nodes hang off one switch. */
  fabric?: Fabric;
  /** Descriptions or files as `--pattern` takes them, or patterns already parsed. They are summed. */
  patterns?: readonly (string | Pattern)[];
  /** Traffic between GPU buffers. It counts towards the nodes' links too. */
  gpuPatterns?: readonly (string | Pattern)[];
  /** The MPI that the program links. It decides what collectives send, unless a profile names its own. */
  mpi?: RecordedLibrary['name'] | 'none';
  /** The hosts of each NVLink domain, for a training job. An empty list says that blocks are none. */
  domains?: Domains;
  /** The plan only stands for what Slurm would do, so a group that it splits over domains is a note and no error. */
  isBaseline?: boolean;
  /** Missing site knowledge is an error instead of a note in the plan. */
  strict?: boolean;
  /** Hosts or routes that the fabric lacks are a note in the plan instead of an error. */
  tolerateGaps?: boolean;
  /** The most threads to use; by default, one for each core. It never changes the plan. */
  threads?: number;
  progress?: Progress;
  /** Also plan for the topologies that the program lets MPI reorder. */
  reorder?: boolean;
  /** Also build schedules for the collectives that the patterns name. */
  schedules?: ScheduleRequest;
  /** Also choose among the library's own algorithms for them. */
  tuning?: TuningRequest;
  /** Also keep what a report draws. */
  views?: boolean;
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
  const all = [...patterns.cpu, ...patterns.gpu];
  const slots = resolveShape(request, ranksOfPatterns(all), request.fabric);
  const nodes = request.hosts || !request.domains?.length ? slots : await inSegments(slots, request.domains, all);
  const method = { mapper: keepBlocks ? 'node-order' : mapper, effort, seed };
  return assemble(request, patterns, nodes, method, keepBlocks ? orderNodes : mappers[mapper]);
}

/** Where no hosts are named, the first ones are replaced if the job's groups do not fit their domains. */
async function inSegments(slots: NodeSlots[], domains: Domains, patterns: Pattern[]): Promise<NodeSlots[]> {
  const { isInSegments, smallestSegment, takeSegments } = await import('../select/segments.js');
  const capacity = Int32Array.from(slots, ({ ranks }) => ranks);
  checkRanks(patterns, sum(capacity));
  const size = smallestSegment(domains, patterns, capacity);
  if (
    isInSegments(
      domains,
      slots.map(({ host }) => host),
      size,
    )
  )
    return slots;
  const hosts = sortHosts(takeSegments(domains, domains.flat(), { count: slots.length, size }) ?? []);
  return slots.map((slot, node) => ({ ...slot, host: hosts[node] }));
}

/** The plan, with its metrics, for a placement made elsewhere: the host of each rank. */
export async function scorePlacement(hosts: readonly string[], workload: Workload): Promise<Plan> {
  const counts = tally(hosts);
  const nodes = resolveShape({ hosts: [...counts.keys()], ranksPerNode: [...counts.values()] });
  const nodeOf = new Map(nodes.map(({ host }, node) => [host, node]));
  const given: Mapper = () => Int32Array.from(hosts, (host) => nodeOf.get(host) ?? 0);
  return assemble(workload, await parse(workload), nodes, { mapper: 'hostfile', effort: 'normal', seed: 0 }, given);
}

interface Parsed {
  cpu: Pattern[];
  gpu: Pattern[];
}

async function parse({ patterns = [], gpuPatterns = [], mpi }: Workload): Promise<Parsed> {
  const [cpu, gpu] = await Promise.all(
    [patterns, gpuPatterns].map((list) =>
      Promise.all(
        list.map(async (pattern) => {
          const parsed = typeof pattern === 'string' ? await openPattern(pattern).parse() : pattern;
          const needsLibrary = mpi && mpi !== 'none' && (parsed.profile ?? parsed.gpuPartOf);
          return needsLibrary ? (await import('../pattern/sent-by.js')).sentBy(parsed, mpi) : parsed;
        }),
      ),
    ),
  );
  const sorted = sortByMemory(cpu, gpu);
  return { cpu: sorted.patterns, gpu: sorted.gpuPatterns };
}

/** Several patterns are one sum. Only a profile that stands alone, with its bytes, has phases. */
function soleProfile({ cpu, gpu }: Parsed): Profile | undefined {
  const [first] = cpu;
  const isAlone = cpu.length === 1 && gpu.length <= 1 && gpu.every(({ text }) => text === first.text);
  return isAlone && !first.isStructure ? first.profile : undefined;
}

async function assemble(
  workload: Workload,
  { cpu, gpu }: Parsed,
  nodes: NodeSlots[],
  method: { mapper: string; effort: Effort; seed: number },
  map: Mapper,
): Promise<Plan> {
  const notes: string[] = [];
  const notices = createNotices((note) => notes.push(note), workload.strict);
  const hosts = nodes.map(({ host }) => host);
  const capacity = Int32Array.from(nodes, ({ ranks }) => ranks);
  const [cpuTraffic, gpuTraffic] = [cpu, gpu].map((patterns) => generateTraffic(patterns, sum(capacity), notices));
  const traffic = gpu.length === 0 ? cpuTraffic : sumTraffic([cpuTraffic, gpuTraffic], sum(capacity));
  const { network, fabric } = connect(workload, hosts, notices);
  const { threads = availableParallelism(), progress } = workload;
  const profile = soleProfile({ cpu, gpu });
  const phasing = profile && new (await import('./time-model.js')).TimeModel(profile, workload.fabric);
  const { effort, seed } = method;
  const problem = { traffic, phasing, network, capacity, effort, seed, threads, progress, notices };
  progress?.('mapping', 0);
  const patterns = [...cpu, ...gpu];
  const { domains, isBaseline, mpi = 'none' } = workload;
  const isTraining = patterns.some(({ workers }) => workers) && (mpi === 'none' || Boolean(domains?.length));
  const job = { problem, placement: await map(problem), mapper: method.mapper, patterns, hosts, fabric, notices };
  const { placement, route }: PlacedWorkers = isTraining
    ? (await import('./training/place-workers.js')).placeWorkers({
        ...job,
        domains,
        isBaseline,
        isBound: knowsHardware(workload),
      })
    : job;
  const heading = {
    format: PLAN_FORMAT,
    version: PLAN_VERSION,
    ...method,
    patterns: cpu.map(({ text }) => text),
    ...(gpu.length > 0 && { gpuPatterns: gpu.map(({ text }) => text) }),
    routes: network.routeShares ? 'modelled' : 'tables',
    notes,
  } as const;
  // Binding may fall back on Slurm's blocks under `auto`, which could split a group.
  const mapper = route && method.mapper === 'auto' ? 'node-order' : method.mapper;
  const mapped = { problem, nodes, placement, mapper, cpuTraffic, gpuTraffic, fabric };
  if (knowsHardware(workload)) progress?.('binding', 0);
  const {
    routings: byNode,
    machines,
    ...placed
  }: Placed = knowsHardware(workload)
    ? (await import('./bind-plan.js')).bindMapped(mapped, workload, notices)
    : {
        nodes,
        routings: { planned: routeByNode(problem, placement), default: routeByNode(problem, block(problem)) },
        ranks: Array.from(placement, (node) => ({ host: hosts[node] })),
      };
  const site = { fabric: fabric ?? singleSwitch(hosts), hosts };
  const routings = route ? { planned: route(placement), default: route(block(problem)) } : byNode;
  const bounded = { problem, hosts, railsOf: knowsHardware(workload) ? fabric : undefined };
  const busiestLink = route
    ? boundUnderNccl(bounded, routings.planned, { patterns, domains })
    : boundOfPlan(bounded, routings.planned);
  const plan: Plan = {
    ...heading,
    nodes: placed.nodes,
    metrics: { planned: routings.planned.metrics, default: routings.default.metrics, bound: { busiestLink } },
    ...(patterns.length > 0 && { predicted: predictTimes(routings, phasing) }),
    ...(routings.planned.metrics.busiestLink > 0 && { bottleneck: bottleneckOf(site, routings.planned) }),
    ranks: placed.ranks,
  };
  if (workload.reorder)
    plan.reordering = await (await import('./reordering.js')).planReordering(plan, problem, patterns, fabric);
  const { schedules: request } = workload;
  if (request && (!request.called || patterns.some(({ profile }) => profile || request.called?.length))) {
    progress?.('scheduling', 0);
    const { addSchedules } = await import('./add-schedules.js');
    addSchedules(plan, { workload, request, patterns, routing: byNode.planned, phasing, notices });
  }
  if (workload.tuning && patterns.some(({ profile, collectives }) => profile || collectives)) {
    const [{ planTuning }, { costContextOf }] = await Promise.all([import('./tuning.js'), import('./cost-context.js')]);
    const context = costContextOf(plan, workload, workload.tuning.costs);
    Object.assign(
      plan,
      planTuning(plan, patterns, context, workload.tuning, { routing: byNode.planned, model: phasing }),
    );
  }
  if (workload.views) plan.views = (await import('./views/build.js')).buildViews(site, routings, machines);
  return plan;
}
