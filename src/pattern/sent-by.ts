import { namedLibrary } from './library/library.js';
import type { Pattern } from './pattern.js';
import { trafficOf } from './profile/expand.js';
import type { RecordedLibrary } from './profile/profile.js';

/** A profile that names no MPI library, with its collectives as this one sends them. Any other pattern stays as it is. */
export function sentBy(pattern: Pattern, name: RecordedLibrary['name']): Pattern {
  const recorded = pattern.profile ?? pattern.gpuPartOf;
  if (recorded === undefined || namedLibrary(recorded) || pattern.isStructure) return pattern;
  const profile = { ...recorded, library: { name, version: '' } };
  const traffic = trafficOf(profile, pattern.profile ? 'host' : 'gpu');
  return {
    ...pattern,
    ...(pattern.profile ? { profile } : { gpuPartOf: profile }),
    generate: () => traffic,
    gpuPart: pattern.gpuPart && sentBy(pattern.gpuPart, name),
  };
}
