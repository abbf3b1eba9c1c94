export const DENSE_NAMES = ['bcast', 'gather', 'scatter', 'allgather', 'alltoall'] as const;
export type DenseName = (typeof DENSE_NAMES)[number];

/** A collective's place in this list is its number in the runtime plan, so new ones go at the end. */
export const COLLECTIVE_NAMES = ['neighbor-allgather', 'neighbor-alltoall', ...DENSE_NAMES] as const;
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

export const AUTO = 'auto';
export const LIBRARY = 'library';

export function collectiveOf(operation: string): CollectiveName | undefined {
  return COLLECTIVE_NAMES.find((name) => name === operation.replace(/[vw]$/, ''));
}

export function isRooted(name: string): boolean {
  return name === 'bcast' || name === 'gather' || name === 'scatter';
}
