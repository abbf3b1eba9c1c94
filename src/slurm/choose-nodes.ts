import { isKept } from '../fabric/discovered/kept-fabric.js';
import type { Domains } from '../fabric/domains.js';
import { type Fabric, singleSwitch } from '../fabric/fabric.js';
import { sortHosts } from '../input/hostlist.js';
import { generateTraffic, type Pattern, ranksOfPatterns } from '../pattern/pattern.js';
import { evenCapacity } from '../plan/job-shape.js';
import { isInSegments, smallestSegment, takeSegments } from '../select/segments.js';
import { selectNodes, TooFewNodesError } from '../select/select.js';
import type { StrategyName } from '../select/selection.js';
import { InputError } from '../support/errors.js';
import { attempt } from '../support/fact.js';
import { type Notices, silence } from '../support/notices.js';
import { warning } from '../support/warnings.js';
import type { NamedValue } from './command-line.js';
import { partitionIn, queryFreeNodes, queryRunningJobs } from './free-nodes.js';
import { withNodeNames } from './nodes.js';
import { nodesBeforeAllocation, readStepRequest } from './step-request.js';
import { queryEnforcedTopology } from './topology.js';

export interface NodeChoice {
  /** Without one, all nodes are alike. */
  fabric?: Fabric;
  patterns: Pattern[];
  domains?: Domains;
  /** Slurm's options, which say how many nodes and which would do. */
  options: readonly NamedValue[];
  env: NodeJS.ProcessEnv;
  strategy?: StrategyName;
  notices: Notices;
  /** The free nodes and the running jobs, in place of asking Slurm. */
  known?: { available: string[]; running: string[][] };
}

/** The nodes for a job that Slurm's options describe. */
export async function chooseNodes({
  fabric: given,
  patterns,
  domains = [],
  options,
  env,
  strategy,
  notices,
  known,
}: NodeChoice): Promise<string[]> {
  const request = readStepRequest(options);
  const count = nodesBeforeAllocation({
    ...request,
    ranks: request.ranks ?? (request.nodes ? undefined : ranksOfPatterns(patterns)),
  });
  if (count === undefined)
    throw new InputError('the number of nodes is not known', { hint: 'Give -N, or -n with --ntasks-per-node.' });
  const ranks =
    request.ranks ?? (request.ranksPerNode && count * request.ranksPerNode) ?? ranksOfPatterns(patterns) ?? count;
  const [free, running, enforced] = known
    ? [known.available, known.running]
    : await Promise.all([
        queryFreeNodes(options, env, count, Math.ceil(ranks / count)),
        queryRunningJobs(),
        queryEnforcedTopology(partitionIn(options, env)),
      ]);
  if (enforced?.shape?.kind === 'torus')
    throw new TooFewNodesError('on a ring or a torus only Slurm can choose nodes, since it grants only some shapes');
  // Slurm refuses a set that breaks its blocks, whatever the cabling is.
  const fabric = enforced ?? (given && !known ? await withNodeNames(given, [...free, ...running.flat()]) : given);
  if (fabric === undefined) notices.warn(warning('no-topology-to-select'));
  const excluded = new Set(request.excluded);
  const capacity = evenCapacity(ranks, count);
  const job =
    patterns.length > 0 && ranks >= count
      ? { traffic: generateTraffic(patterns, ranks, silence), capacity }
      : undefined;
  // That what was discovered lacks nodes is no fault to warn of, and too few known nodes are none of the job's.
  const available = free.filter((host) => !excluded.has(host) && (!isKept(fabric) || fabric?.hosts.has(host)));
  if (isKept(fabric) && available.length < count)
    throw new TooFewNodesError(`there are not ${count} free nodes that suit the job among those that were discovered`);
  const segment = job && domains.length > 0 ? () => smallestSegment(domains, patterns, capacity) : () => 1;
  const size = isKept(fabric) ? ((await attempt(segment)).value ?? 1) : segment();
  const preferred = await selectNodes({
    fabric: fabric && !fabric.flat ? fabric : singleSwitch(free),
    count,
    job,
    running,
    strategy,
    notices,
    required: request.hosts,
    available,
  }).catch((error) => {
    // With segments Slurm grants sets that it otherwise would not.
    if (size === 1 || !(error instanceof TooFewNodesError)) throw error;
  });
  if (preferred && isInSegments(domains, preferred, size)) return preferred;
  const hosts = takeSegments(domains, sortHosts(new Set(available)), { count, size, required: request.hosts });
  if (hosts === undefined)
    throw new TooFewNodesError(
      `there are not ${count} free nodes that suit the job in sets of ${size} of one NVLink domain`,
    );
  if (fabric?.blocks) notices.inform(`Slurm may grant these nodes only with --segment=${size} and the others excluded`);
  return sortHosts(hosts);
}
