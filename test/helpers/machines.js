// Descriptions of made-up machines, in the formats of the real tools.
import { readHardware } from '../../src/hardware/read-hardware.ts';
import { sourceOf } from '../../src/input/source.ts';

import { hwlocXml } from './hwloc-xml.js';

export const parseHardware = (text) => readHardware(sourceOf('node', text));
export const machine = (details) => parseHardware(hwlocXml(details));

export const NVIDIA_SMI = [
  '\t\x1b[4mGPU0\tGPU1\tGPU2\tNIC0\tNIC1\tCPU Affinity\tNUMA Affinity\tGPU NUMA ID\x1b[0m',
  'GPU0\t X \tNV2\tSYS\tSYS\tPIX\t8-15,24-31\t1\t\tN/A',
  'GPU1\tNV2\t X \tNV1\tSYS\tNODE\t8-15,24-31\t1\t\tN/A',
  'GPU2\tSYS\tNV1\t X \tPXB\tSYS\t0-7,16-23\t0\t\tN/A',
  'NIC0\tSYS\tSYS\tPXB\t X \tSYS\t\t\t\t',
  'NIC1\tPIX\tNODE\tSYS\tSYS\t X \t\t\t\t',
  '',
  'NIC Legend:',
  '  NIC0: mlx5_0',
  '  NIC1: mlx5_1',
].join('\n');

const rocmTable = (title, rows) => [
  `==== ${title} ====`,
  '  GPU0  GPU1  GPU2',
  ...rows.map((row, gpu) => `GPU${gpu}  ${row}`),
  '',
];

export const amdSmiTable = (title, rows) => {
  const addresses = rows.map((_, gpu) => `0000:${gpu}c:00.0`);
  return [`${title} TABLE:`, `   ${addresses.join(' ')}`, ...rows.map((row, gpu) => `${addresses[gpu]} ${row}`)].join(
    '\n',
  );
};

export const AMD_SMI = [
  amdSmiTable('WEIGHT', ['0 15 30', '15 0 15', '30 15 0']),
  amdSmiTable('HOPS', ['0 1 1', '1 0 1', '1 1 0']),
  amdSmiTable('LINK TYPE', ['SELF XGMI XGMI', 'XGMI SELF XGMI', 'XGMI XGMI SELF']),
].join('\n\n');

export const ROCM_SMI = [
  ...rocmTable('Weight between two GPUs', ['0 15 30', '15 0 15', '30 15 0']),
  ...rocmTable('Hops between two GPUs', ['0 1 1', '1 0 1', '1 1 0']),
  ...rocmTable('Link Type between two GPUs', ['0 XGMI XGMI', 'XGMI 0 XGMI', 'XGMI XGMI 0']),
  ...[1, 1, 0].map((numa, gpu) => `GPU[${gpu}]\t\t: (Topology) Numa Node: ${numa}`),
].join('\n');
