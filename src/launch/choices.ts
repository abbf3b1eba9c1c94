export const LAUNCHER_NAMES = ['srun', 'mpiexec', 'local'] as const;
export type LauncherName = (typeof LAUNCHER_NAMES)[number];

export const APPLY_MODES = ['auto', 'launcher', 'nodes'] as const;
export type ApplyMode = (typeof APPLY_MODES)[number];

export const GPU_VISIBILITIES = ['own', 'all'] as const;
export type GpuVisibility = (typeof GPU_VISIBILITIES)[number];

export const MPI_NAMES = ['mpich', 'mvapich', 'openmpi', 'none'] as const;
export type MpiName = (typeof MPI_NAMES)[number];
