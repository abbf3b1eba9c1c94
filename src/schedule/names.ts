export const DENSE_NAMES = ['bcast', 'gather', 'scatter', 'allgather', 'alltoall'] as const;
export type DenseName = (typeof DENSE_NAMES)[number];

export const REDUCTION_NAMES = ['allreduce', 'reduce', 'reduce-scatter'] as const;
export type ReductionName = (typeof REDUCTION_NAMES)[number];

/** A collective's place in this list is its number in the runtime plan, so new ones go at the end. */
export const COLLECTIVE_NAMES = [
  'neighbor-allgather',
  'neighbor-alltoall',
  ...DENSE_NAMES,
  ...REDUCTION_NAMES,
] as const;
export type CollectiveName = (typeof COLLECTIVE_NAMES)[number];

/** With the irregular forms, which share the regular ones' schedules. */
export const OPERATION_NAMES = [
  ...COLLECTIVE_NAMES,
  'neighbor-allgatherv',
  'neighbor-alltoallv',
  'neighbor-alltoallw',
  'gatherv',
  'scatterv',
  'allgatherv',
  'alltoallv',
] as const;

export const NONBLOCKING_MODES = ['direct', 'relay'] as const;
export type NonblockingMode = (typeof NONBLOCKING_MODES)[number];

/** Whether a reduction whose last bits depend on its order is left to the library. */
export const REDUCTION_MODES = ['library', 'reorder'] as const;
export type ReductionMode = (typeof REDUCTION_MODES)[number];

export const AUTO = 'auto';
export const LIBRARY = 'library';
/** It serves persistent calls alone, so a collective takes it beside any other name. */
export const ONE_SIDED = 'one-sided';

export function collectiveOf(operation: string): CollectiveName | undefined {
  return COLLECTIVE_NAMES.find((name) => name === operation.replace(/[vw]$/, ''));
}

export function isRooted(name: string): boolean {
  return name === 'bcast' || name === 'gather' || name === 'scatter' || name === 'reduce';
}

export function isReduction(name: string): name is ReductionName {
  return REDUCTION_NAMES.some((known) => known === name);
}
