import type { Traffic } from '../traffic.js';

export const PROFILE_FORMAT = 'splace-profile';
export const PROFILE_VERSION = 2;
export const PROFILE_ENDING = '.profile';

export const MEMORIES = ['host', 'gpu'] as const;
export type Memory = (typeof MEMORIES)[number];

export const PAIR_KINDS = ['send', 'one-sided', 'neighbour', 'irregular'] as const;
export type PairKind = (typeof PAIR_KINDS)[number];

export const NEIGHBOUR_OPERATIONS = ['allgather', 'allgatherv', 'alltoall', 'alltoallv', 'alltoallw'] as const;
export const DENSE_OPERATIONS = [
  ...NEIGHBOUR_OPERATIONS,
  'barrier',
  'bcast',
  'gather',
  'gatherv',
  'scatter',
  'scatterv',
  'reduce',
  'allreduce',
  'reduce-scatter',
  'scan',
] as const;
export type DenseOperation = (typeof DENSE_OPERATIONS)[number];

/** Every order of a reduction gives the same bits; or may not; or its operation does not even commute. */
export const ARITHMETICS = ['exact', 'rounded', 'ordered'] as const;
export type Arithmetic = (typeof ARITHMETICS)[number];

export const LIBRARY_NAMES = ['mpich', 'mvapich', 'openmpi', 'unknown'] as const;

export const TOPOLOGY_KINDS = ['cartesian', 'graph', 'distributed'] as const;

/** What libsplace saw of one run. `docs/runtime-files.md` describes the file. */
export interface Profile {
  ranks: number;
  hosts: string[];
  /** What the ranks counted pair by pair. */
  pairs: Record<Memory, Traffic>;
  totals: Record<PairKind, { bytes: number; messages: number }>;
  collectives: RecordedCollective[];
  topologies: RecordedTopology[];
  /** False if the program did not reach MPI_Finalize, so that this is what was counted up to some time before its end. */
  isComplete: boolean;
  /** The rest is unset in version 1. */
  library?: RecordedLibrary;
  times?: RecordedTimes;
  communicators?: RecordedCommunicator[];
}

export interface RecordedLibrary {
  name: 'mpich' | 'mvapich' | 'openmpi' | 'unknown';
  version: string;
}

/** Seconds of each rank, from the end of MPI_Init, while recording was on. */
export interface RecordedTimes {
  elapsed: Float64Array;
  inMpi: Float64Array;
  /** The part of `inMpi` that is known to be spent waiting for a late rank. */
  waiting: Float64Array;
  /** Summed over the ranks, by kind of call. */
  byKind: Record<string, number>;
}

/** One of the program's communicators. Its collectives are those of the profile that have this `members` array. */
export interface RecordedCommunicator {
  members: Int32Array;
  /** Its share of the profile's `pairs`, as world ranks. */
  pairs: { memory: Memory; source: number; target: number; bytes: number; messages: number }[];
  /** Time in its calls, and the part of that spent waiting for a late rank, both summed over its ranks. */
  seconds: number;
  waiting: number;
}

/** Calls with blocks of about one size. `bytes` is the size of one block, summed over the calls. */
export interface RecordedCalls<Operation> {
  operation: Operation;
  memory: Memory;
  bytes: number;
  calls: number;
}

export interface RecordedCollective extends RecordedCalls<DenseOperation> {
  /** World ranks, in the communicator's order. Calls on the same ranks share one array. */
  members: Int32Array;
  root: number;
  /** Of a reduction that moved any bytes. Unset in version 1. */
  arithmetic?: Arithmetic;
}

export interface RecordedTopology {
  kind: (typeof TOPOLOGY_KINDS)[number];
  mayReorder: boolean;
  /** Empty for a graph. */
  dims: number[];
  periods: boolean[];
  vertices: RecordedVertex[];
  exchanges: RecordedCalls<(typeof NEIGHBOUR_OPERATIONS)[number]>[];
}

export interface RecordedVertex {
  /** The world rank that played it, and that process's rank in the topology before any reordering. */
  player: number;
  formerRank: number;
  /** In the order of the buffers. A grid's border has -1. */
  sources: number[];
  targets: number[];
  /** Of the edges to `targets`; empty if there are none. */
  weights: number[];
}

/** A reordering changes who talks to whom, so the pairs of such a run hold only as long as it is repeated. */
export function movedRanks({ topologies }: Profile): boolean {
  return topologies.some(({ vertices }) => vertices.some(({ formerRank }, vertex) => formerRank !== vertex));
}

export function isProfileName(file: string): boolean {
  return file.replace(/\.gz$/, '').endsWith(PROFILE_ENDING);
}

export function isTrace(file: string): boolean {
  return /\.trace(\.gz)?$/.test(file);
}

/** What a recorded run leaves beside its profile, under the same name with these endings. */
export type Companion = 'trace' | 'summary' | 'plan';

export function companionOf(profile: string, companion: Companion): string {
  return `${profile.replace(/\.profile(\.gz)?$/, '')}.${companion}`;
}

export function isCompanion(file: string): boolean {
  return /\.(trace|summary|plan)(\.gz)?$/.test(file);
}
