// Writes the file that libsplace reads. `docs/runtime-files.md` states the format.
import { fingerprintOn } from '../../pattern/fingerprint.js';
import { isPlacedForTraffic, type Plan } from '../../plan/plan.js';
import { isReduction, type NonblockingMode, type ReductionMode } from '../../schedule/names.js';
import { groupBy, range } from '../../support/arrays.js';
import { hashStep, hashWords } from '../../support/word-hash.js';
import { recordsOfSet, recordsOfVerdicts } from './schedule-records.js';
import type { TrialResult } from './trial-result.js';

const MAGIC = 'SPLACERT';
const VERSION = 1;
const HEADER_WORDS = 6;
const INDEX_WORDS = 3;
const KINDS = {
  host: 1,
  world: 2,
  location: 3,
  placed: 4,
  graph: 5,
  scheduling: 6,
  set: 7,
  schedule: 8,
  verdict: 9,
} as const;
const REDUCTIONS: Record<ReductionMode, number> = { library: 1, reorder: 2 };

export interface RuntimeOptions {
  /** The planned rank of each process that the launcher starts. Without it they start as planned. */
  plays?: readonly number[];
  /** Have each process check its host's name, since someone else will start it. */
  checksHosts?: boolean;
  nonblocking?: NonblockingMode;
  reductions?: ReductionMode;
  /** Of earlier runs, so that this one need not time those schedules again. */
  verdicts?: readonly TrialResult[];
}

export function encodeRuntimePlan(
  plan: Plan,
  { plays, checksHosts, nonblocking, reductions, verdicts = [] }: RuntimeOptions = {},
): Buffer {
  const parts = plan.ranks.map((): number[] => []);
  const add = (rank: number, kind: keyof typeof KINDS, words: ArrayLike<number>): void => {
    parts[rank].push(KINDS[kind], words.length);
    for (let index = 0; index < words.length; index++) parts[rank].push(words[index]);
  };
  const nodeOf = new Map(plan.nodes.map(({ host }, node) => [host, node]));
  const { keepsRanks = isPlacedForTraffic(plan), groups = [], graphs = [] } = plan.reordering ?? {};
  const hasDense = plan.schedules?.some(({ collective }) => !collective.startsWith('neighbor'));
  const hasReductions = plan.schedules?.some(({ collective }) => isReduction(collective));
  const reducing = hasReductions ? [REDUCTIONS[reductions ?? 'library']] : [];
  const judged = new Set<string>();
  for (const [rank, { host }] of plan.ranks.entries()) {
    const node = nodeOf.get(host) ?? 0;
    if (checksHosts) add(rank, 'host', [hashWords(1, Buffer.from(host.split('.')[0]))]);
    if (plays) add(rank, 'world', [rank]);
    if (groups[node]) add(rank, 'location', [node, ...groups[node]]);
    if (keepsRanks) add(rank, 'placed', []);
    if (plan.schedules) add(rank, 'scheduling', [Number(nonblocking === 'relay'), Number(hasDense), ...reducing]);
  }
  for (const [number, { fingerprint, members, vertices }] of graphs.entries()) {
    const name = fingerprintOn(fingerprint, members);
    for (const [rank, member] of members.entries())
      add(member, 'graph', [...name, number, members.length, rank, vertices[rank]]);
  }
  for (const [number, set] of (plan.schedules ?? []).entries()) {
    const members = set.members ?? [...plan.ranks.keys()];
    const recordsOf = recordsOfSet(set, number, members);
    // One verdict serves all roots.
    const known = recordsOfVerdicts(set, members, verdicts).filter(
      (words) => !judged.has(`${words}`) && judged.add(`${words}`),
    );
    for (const [rank, member] of members.entries()) {
      const records = recordsOf(rank);
      for (const words of known) add(member, 'verdict', words);
      add(member, 'set', records.set);
      for (const schedule of records.schedules) add(member, 'schedule', schedule);
    }
  }
  return layOut(plays?.map((rank) => parts[rank]) ?? parts);
}

/** The planned rank of each process when Slurm starts blocks on the plan's nodes, with `firstHost` moved to the front. */
export function ranksInBlocks({ nodes, ranks }: Plan, firstHost = nodes[0].host): number[] {
  const ranksOn = groupBy(range(ranks.length), (rank) => ranks[rank].host);
  return [...new Set([firstHost, ...nodes.map(({ host }) => host)])].flatMap((host) => ranksOn.get(host) ?? []);
}

function layOut(parts: number[][]): Buffer {
  const identity = parts.reduce((hash, part) => hashWords(hashStep(hash, part.length), part), 1) || 1;
  let next = HEADER_WORDS + INDEX_WORDS * parts.length;
  const words = new Uint32Array(parts.reduce((total, { length }) => total + length, next));
  words.set([VERSION, parts.length, identity, words.length], 2);
  for (const [process, part] of parts.entries()) {
    words.set([next, part.length, hashWords(hashStep(identity, process), part)], HEADER_WORDS + INDEX_WORDS * process);
    words.set(part, next);
    next += part.length;
  }
  const bytes = Buffer.from(words.buffer);
  bytes.write(MAGIC, 'latin1');
  return bytes;
}
