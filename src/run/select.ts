import { isKept } from '../fabric/discovered/kept-fabric.js';
import { compressHostlist } from '../input/hostlist.js';
import type { RunRequest } from '../launch/request.js';
import { TooFewNodesError } from '../select/select.js';
import { chooseNodes } from '../slurm/choose-nodes.js';
import { hasOption, parseCommandLine, type SlurmOption } from '../slurm/command-line.js';
import type { Pin } from '../slurm/hold-allocation.js';
import { queryNodeNames, withNodeNames } from '../slurm/nodes.js';
import { segmentFor } from '../slurm/segment.js';
import { nodesBeforeAllocation, readStepRequest } from '../slurm/step-request.js';
import { SplaceError } from '../support/errors.js';
import { warning } from '../support/warnings.js';
import type { RunServices } from './services.js';

/** With these the user has told Slurm how to choose, or the job starts too late for today's free nodes to matter. */
const LEAVE_TO_SLURM = ['contiguous', 'switches', 'spread-job', 'segment', 'hold', 'begin', 'dependency', 'immediate'];

/** The options of a new allocation, with the `--segment` that its NVLink domains call for. */
export async function withSegment(
  { strategy, storedPlan }: RunRequest,
  services: RunServices,
  options: SlurmOption[],
  partition?: string,
): Promise<SlurmOption[]> {
  const domains = storedPlan ? undefined : await services.domains();
  if (!domains?.length) return options;
  const { fabric, patterns, gpuPatterns } = await services.inputs();
  // Domains are discovered only where Slurm has no blocks, and so takes no segment.
  if (isKept(fabric)) return options;
  const { notices } = services;
  const size = await segmentFor({ domains, patterns: [...patterns, ...gpuPatterns], options, partition, notices });
  if (size === undefined || strategy === 'none') return options;
  notices.inform(`asking for --segment=${size}, which keeps tensor and expert groups inside NVLink domains`);
  return [...options, ...parseCommandLine([`--segment=${size}`], []).options];
}

/** The nodes that a new allocation should ask for first, if there is a choice and enough are idle. */
export async function selectNodes(
  { strategy, storedPlan, selectWait }: RunRequest,
  { inputs, domains, notices }: RunServices,
  options: SlurmOption[],
): Promise<Pin | undefined> {
  const request = readStepRequest(options);
  const count = nodesBeforeAllocation(request) ?? 0;
  const isSettled = storedPlan !== undefined || count < 2 || count <= (request.hosts?.length ?? 0);
  if (strategy === 'none' || isSettled || hasOption(options, ...LEAVE_TO_SLURM)) return undefined;
  const { fabric, patterns, gpuPatterns } = await inputs();
  if (fabric === undefined || fabric.flat) return undefined;
  const hosts = await chooseNodes({
    fabric,
    patterns: [...patterns, ...gpuPatterns],
    domains: await domains(),
    options,
    // The options include those that srun's variables stand for, and it reads no others.
    env: {},
    strategy,
    notices,
  }).catch((error) => {
    // When too few nodes are idle the job will queue, and nothing is known of what will be free by then.
    if (error instanceof TooFewNodesError) return undefined;
    if (!(error instanceof SplaceError) || error.exitCode === 2) throw error;
    notices.warn(warning('selection-failed', { reason: error.message }));
  });
  if (hosts === undefined) return undefined;
  const common = { hosts, seconds: selectWait, notices };
  // Slurm spreads ranks over nodes that are named in another way than over nodes that it chooses.
  const { ranks, ranksPerNode = 1 } = request;
  if (!fabric.blocks && (ranks === undefined || ranks === count * ranksPerNode)) {
    return {
      ...common,
      option: `--nodelist=${compressHostlist(hosts)}`,
      relaxed: `ReqNodeList=${compressHostlist(request.hosts ?? [])}`,
    };
  }
  // Under topology/block a node list can also keep a job from ever starting. Excluding the rest does neither.
  const chosen = new Set(hosts);
  // What was discovered may lack nodes that Slurm has, and have some that it would refuse to hear of.
  const all = isKept(fabric)
    ? (await queryNodeNames()).map(({ node }) => node)
    : [...(await withNodeNames(fabric, hosts)).hosts.keys()];
  const others = all.filter((host) => !chosen.has(host));
  if (others.length === 0) return undefined;
  return {
    ...common,
    option: `--exclude=${compressHostlist(others)}`,
    relaxed: `ExcNodeList=${compressHostlist(request.excluded)}`,
  };
}
