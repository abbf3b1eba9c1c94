import type { Domains } from '../fabric/domains.js';
import { type Pattern, ranksOfPatterns } from '../pattern/pattern.js';
import { evenCapacity } from '../plan/job-shape.js';
import { blockSizesOf } from '../select/blocks.js';
import { largestSegment, smallestSegment } from '../select/segments.js';
import type { Notices } from '../support/notices.js';
import { hasOption, lastValue, type NamedValue } from './command-line.js';
import { queryConfig } from './queries.js';
import { nodesBeforeAllocation, readStepRequest } from './step-request.js';
import { queryEnforcedTopology } from './topology.js';
import { FIRST_WITH_SEGMENTS, releaseOf } from './versions.js';

export interface SegmentRequest {
  domains?: Domains;
  patterns: readonly Pattern[];
  options: readonly NamedValue[];
  partition?: string;
  /** The nodes are chosen already, so the segment need only let Slurm grant them. */
  isPinned?: boolean;
  notices: Notices;
}

/** The `--segment` that keeps a new job's groups inside NVLink domains, if Slurm takes one. It refuses groups that cannot fit. */
export async function segmentFor(request: SegmentRequest): Promise<number | undefined> {
  const { domains, patterns, options, notices } = request;
  const step = readStepRequest(options);
  const stated = ranksOfPatterns(patterns);
  const count = nodesBeforeAllocation({ ...step, ranks: step.ranks ?? (step.nodes ? undefined : stated) });
  if (!domains?.length || count === undefined) return undefined;
  const ranks = stated ?? step.ranks ?? count * (step.ranksPerNode ?? 1);
  const size = ranks < count ? 1 : smallestSegment(domains, patterns, evenCapacity(ranks, count));
  if (size === 1) return undefined;
  const own = lastValue(options, 'segment');
  if (own !== undefined && Number(own) % size !== 0)
    notices.inform(`--segment=${own} is no multiple of ${size}, so a group may not fit into its NVLink domain`);
  // Before 25.11 Slurm refuses a segment beside named nodes.
  if (hasOption(options, 'segment', 'nodelist', 'nodefile')) return undefined;
  const enforced = await queryEnforcedTopology(request.partition);
  const release = releaseOf((await queryConfig())?.('SLURM_VERSION') ?? '');
  if (!(enforced?.blocks && release >= FIRST_WITH_SEGMENTS)) return undefined;
  // A segment above the base size is refused, or from 25.11 spans blocks.
  const [base] = blockSizesOf(enforced);
  return largestSegment(domains, count, size, request.isPinned ? Math.min(size, base) : base);
}
