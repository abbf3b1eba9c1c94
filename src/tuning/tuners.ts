import type { RecordedLibrary } from '../pattern/profile/profile.js';
import { MPICH_4_0, MPICH_4_1 } from './mpich/algorithms.js';
import { OPEN_MPI_4, OPEN_MPI_5 } from './openmpi/algorithms.js';
import type { Tuner } from './tuner.js';
import type { TunerName, Tuning } from './tuning.js';

export const TUNERS: Record<TunerName, Tuner> = {
  'openmpi-4.1': OPEN_MPI_4,
  'openmpi-5.0': OPEN_MPI_5,
  'mpich-4.0': MPICH_4_0,
  'mpich-4.1': MPICH_4_1,
};

/** A library of no known version is taken for the oldest. MVAPICH's defaults are known only from the library itself. */
export function tunerOf({ name, version }: RecordedLibrary): TunerName | undefined {
  const release = /\d+\.\d+/.exec(version)?.[0];
  if (name === 'openmpi')
    return !release || release === '4.1' ? 'openmpi-4.1' : release === '5.0' ? 'openmpi-5.0' : undefined;
  if (name !== 'mpich') return undefined;
  return !release || release === '4.0' ? 'mpich-4.0' : release.startsWith('4.') ? 'mpich-4.1' : undefined;
}

/** Whether the planner could have made these rules. Others might end the job. */
export function isSafe({ tuner, rules }: Tuning): boolean {
  const { algorithms, unscoped, hidesLeaders, defaults } = TUNERS[tuner];
  return rules.every((rule) => {
    const { collective, scope } = rule;
    const algorithm = algorithms[collective]?.find(({ name }) => name === rule.algorithm);
    if (algorithm === undefined || algorithm.breaks || unscoped.includes(collective) === Boolean(scope)) return false;
    if (scope === undefined) return true;
    const overlaps = rules.some(
      (other) =>
        other !== rule &&
        other.collective === collective &&
        other.scope?.ranks === scope.ranks &&
        other.scope.areLeaders === scope.areLeaders &&
        other.scope.from <= scope.upTo &&
        scope.from <= other.scope.upTo,
    );
    const canLead = defaults.amongLeaders !== undefined && !hidesLeaders;
    const fits = algorithm.fits?.(scope.ranks, scope.upTo) ?? true;
    return fits && !overlaps && scope.from <= scope.upTo && (canLead || !scope.areLeaders);
  });
}
