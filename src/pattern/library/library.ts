import { groupBy } from '../../support/arrays.js';
import type { DenseOperation, Profile, RecordedLibrary } from '../profile/profile.js';
import type { Form } from './forms.js';
import { mpich } from './mpich.js';
import { mvapich } from './mvapich.js';
import { openmpi4 } from './openmpi.js';
import { openmpi5 } from './openmpi-han.js';
import type { LibraryModel, ModelledOperation, Spread } from './rules.js';

/** In these a leader passes on a block for each rank of its node. */
const BLOCK_FOR_EACH: DenseOperation[] = ['gather', 'scatter', 'allgather'];

/** How a library carries out one call. */
export interface Way {
  form: Form;
  /** Only one leader of each node takes part, and each of its blocks is this many of the call's. */
  leaderBlocks?: number;
}

export function namedLibrary({ library }: Profile): RecordedLibrary | undefined {
  return library?.name === 'unknown' ? undefined : library;
}

/** An unknown library is taken for MPICH, and Open MPI of an unknown version for 4.1. */
export function modelOf(library?: RecordedLibrary): LibraryModel {
  const major = Number(/\d+/.exec(library?.version ?? '')?.[0]);
  if (library?.name === 'openmpi') return major >= 5 ? openmpi5 : openmpi4;
  // MVAPICH 4 is built on MPICH 4, and goes through leaders where that does.
  return library?.name === 'mvapich' && !(major >= 4) ? mvapich : mpich;
}

/** Nothing for a call that sends no bytes, or whose pairs were counted. */
export function wayOf(model: LibraryModel, operation: DenseOperation, bytes: number, spread: Spread): Way | undefined {
  if (!isModelled(model, operation)) return undefined;
  const { ranks, nodes } = spread;
  const rule = nodes < ranks ? model.amongLeaders?.(operation, bytes, spread) : undefined;
  if (rule === undefined) return { form: model.rules[operation](ranks, bytes) };
  const leaderBlocks = BLOCK_FOR_EACH.includes(operation) ? ranks / nodes : 1;
  return { form: rule(nodes, bytes * leaderBlocks), leaderBlocks };
}

/** The ranks of each node, both in the order of the communicator. */
export function teamsOf(members: Iterable<number>, nodeOf: Int32Array): { teams: number[][]; spread: Spread } {
  const teams = [...groupBy(members, (rank) => nodeOf[rank]).values()];
  const ranks = teams.reduce((total, { length }) => total + length, 0);
  const isEven = teams.every(({ length }) => length === teams[0].length);
  return { teams, spread: { ranks, nodes: teams.length, isEven } };
}

function isModelled({ rules }: LibraryModel, operation: DenseOperation): operation is ModelledOperation {
  return Object.hasOwn(rules, operation);
}
