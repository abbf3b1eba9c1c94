import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { inject } from 'vitest';
import { releaseOf } from '../../src/slurm/versions.ts';
import { fileOf, fixture } from '../helpers/index.js';

/** Known before any cluster is up. slurmd is the one program that says it without a slurm.conf. */
export const RELEASE = inject('missing').includes('slurm')
  ? 0
  : releaseOf(
      execaSync('slurmd', ['-V'], {
        env: { PATH: `${process.env.PATH}:/usr/sbin`, SLURM_CONF: fileOf('slurm.conf', '') },
      }).stdout,
    );

export const HAS_YAML = RELEASE >= 26.05;
export const TOPOLOGIES = fixture('topologies/topology.yaml');

/** A partition for each topology of the file. The default partition has the tree, whose leaves are crossed. */
export const PARTITIONS = ['tree', 'blk', 'flat', 'ring', 'torus']
  .map((name) => `PartitionName=${name} Nodes=ALL Topology=${name} State=UP`)
  .join('\n');

export const installTopologies = (folder) => copyFileSync(TOPOLOGIES, join(folder, 'topology.yaml'));
