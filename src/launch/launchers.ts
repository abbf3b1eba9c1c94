import type { LauncherName } from './choices.js';
import type { OpenLauncher } from './launcher.js';
import { openLocal } from './local/launcher.js';
import { openMpiexec } from './mpiexec/launcher.js';
import { openSrun } from './srun/launcher.js';

export const LAUNCHERS: Record<LauncherName, OpenLauncher> = { srun: openSrun, mpiexec: openMpiexec, local: openLocal };
