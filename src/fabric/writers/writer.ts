import type { Notices } from '../../support/notices.js';
import type { Fabric } from '../fabric.js';

export interface WriteOptions {
  notices: Notices;
  /** For Slurm's files: only these hosts, spelt as here. */
  hosts?: string[];
}

export type Writer = (fabric: Fabric, options: WriteOptions) => string | Buffer;
