import { cpus } from 'node:os';
import { execa } from 'execa';
import { loadHardware } from '../../src/hardware/read-hardware.ts';
import { fileOf } from './index.js';

export const THIS_MACHINE = loadHardware(fileOf('here', (await execa('libexec/describe-node')).stdout));

const cores = THIS_MACHINE.cores.length;
/** For a cluster whose nodes have the cores that really exist. */
export const TRUE_SIZE = `Sockets=1 CoresPerSocket=${cores} ThreadsPerCore=${cpus().length / cores}`;
