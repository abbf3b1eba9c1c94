export const LAUNCHER_NAMES = ['srun', 'mpiexec', 'local'] as const;
export type LauncherName = (typeof LAUNCHER_NAMES)[number];

export const APPLY_MODES = ['auto', 'launcher', 'runtime', 'nodes', 'rank-order'] as const;
export type ApplyMode = (typeof APPLY_MODES)[number];

export const GPU_VISIBILITIES = ['own', 'all', 'local', 'srun'] as const;
export type GpuVisibility = (typeof GPU_VISIBILITIES)[number];
