import { lldp } from './sources/lldp.js';
import { nvlink } from './sources/nvlink.js';
import { slingshot } from './sources/slingshot.js';
import { slurm } from './sources/slurm.js';
import { xname } from './sources/xname.js';

/** Where several place the same number of nodes, the first counts. */
export const SOURCES = { slingshot, slurm, xname, lldp, nvlink };

export type SourceName = keyof typeof SOURCES;
export const SOURCE_NAMES = Object.keys(SOURCES) as SourceName[];
