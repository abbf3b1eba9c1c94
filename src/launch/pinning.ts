import { compressHostlist } from '../input/hostlist.js';
import { TooFewNodesError } from '../select/select.js';
import { chooseNodes } from '../slurm/choose-nodes.js';
import { hasOption } from '../slurm/command-line.js';
import type { Pin } from '../slurm/hold-allocation.js';
import { nodesBeforeAllocation, type StepRequest } from '../slurm/step-request.js';
import { SplaceError } from '../support/errors.js';
import { warning } from '../support/warnings.js';
import type { Job } from './job.js';

/** With these the user has told Slurm how to choose, or the job starts too late for today's free nodes to matter. */
const LEAVE_TO_SLURM = ['contiguous', 'switches', 'spread-job', 'segment', 'hold', 'begin', 'dependency', 'immediate'];

/** The nodes that a new allocation should ask for first, if there is a choice and enough are idle. */
export async function pinFor(job: Job, request: StepRequest): Promise<Pin | undefined> {
  const {
    line: { options },
    env,
    strategy,
    notices,
  } = job;
  const count = nodesBeforeAllocation(request) ?? 0;
  if (
    strategy === 'none' ||
    job.storedPlan ||
    count < 2 ||
    count <= (request.hosts?.length ?? 0) ||
    hasOption(options, ...LEAVE_TO_SLURM)
  )
    return undefined;
  const { fabric, patterns, gpuPatterns } = await job.inputs();
  if (fabric === undefined || fabric.flat) return undefined;
  const hosts = await chooseNodes({
    fabric,
    patterns: [...patterns, ...gpuPatterns],
    options,
    env,
    strategy,
    notices,
  }).catch((error) => {
    // When too few nodes are idle the job will queue, and nothing is known of what will be free by then.
    if (error instanceof TooFewNodesError) return undefined;
    if (!(error instanceof SplaceError) || error.exitCode === 2) throw error;
    notices.warn(warning('selection-failed', { reason: error.message }));
  });
  if (hosts === undefined) return undefined;
  const common = { hosts, seconds: job.selectWait, notices };
  if (!fabric.blocks) {
    return {
      ...common,
      option: `--nodelist=${compressHostlist(hosts)}`,
      relaxed: `ReqNodeList=${compressHostlist(request.hosts ?? [])}`,
    };
  }
  // Under topology/block a node list can keep a job from ever starting, and excluding the rest cannot.
  const chosen = new Set(hosts);
  const others = [...fabric.hosts.keys()].filter((host) => !chosen.has(host));
  if (others.length === 0) return undefined;
  return {
    ...common,
    option: `--exclude=${compressHostlist(others)}`,
    relaxed: `ExcNodeList=${compressHostlist(request.excluded)}`,
  };
}
