/** The releases of Slurm that every change is tested on, oldest first. */
export const TESTED_VERSIONS = ['22.05', '24.11', '26.05'];

export const NEWEST_RELEASE = Math.max(...TESTED_VERSIONS.map(releaseOf));

export const FIRST_WITH_SEGMENTS = 24.05;

export const FIRST_TO_RANK_BY_TOPOLOGY = 26.05;

/** The release of a version such as `24.11.5`, as a number that can be compared: 24.11. */
export function releaseOf(version: string): number {
  return Number(/\d+\.\d+/.exec(version)?.[0]);
}
