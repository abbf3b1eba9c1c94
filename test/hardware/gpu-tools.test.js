import { describe, expect, test } from 'vitest';
import { withGpuTopology } from '../../src/hardware/overlay.ts';
import { hwlocXml } from '../helpers/hwloc-xml.js';
import { AMD_SMI, amdSmiTable, parseHardware } from '../helpers/machines.js';

describe('amd-smi topology', () => {
  const withRates = (...rows) =>
    parseHardware(`${AMD_SMI}\n${amdSmiTable('NUMA BW', rows)}\n\nLegend:\n  SELF = Current GPU`);

  test('joins only the GPUs that are one XGMI link apart', () => {
    const text = [
      amdSmiTable('WEIGHT', ['0 15 15 30', '15 0 N/A 72', '15 N/A 0 15', '30 72 15 0']),
      amdSmiTable('LINK TYPE', [
        'SELF PCIE XGMI XGMI',
        'PCIE SELF N/A PCIE',
        'XGMI N/A SELF XGMI',
        'XGMI PCIE XGMI SELF',
      ]),
    ].join('\n');
    expect(parseHardware(text).gpuLinks.map(String)).toEqual(['0,0,50,0', '0,0,0,0', '50,0,0,50', '0,0,50,0']);
  });

  test('takes the rates that the driver knows', () => {
    const { gpuLinks } = withRates('N/A 50000-200000 0-0', '50000-200000 N/A 0-0', '0-0 Not supported N/A');
    expect(gpuLinks.map(String)).toEqual(['0,200,0', '200,0,50', '0,50,0']);
  });

  test("keeps the places that hwloc's XML gives the GPUs", () => {
    const node = parseHardware(hwlocXml({ cores: 1, switches: [['GG'], ['G']] }));
    const { gpus, gpuLinks } = withGpuTopology(node, parseHardware(AMD_SMI));
    expect([gpus.map(({ cpus }) => cpus), gpuLinks[0]]).toEqual([node.gpus.map(({ cpus }) => cpus), [0, 50, 0]]);
  });

  test.each([
    [AMD_SMI.replace('15 0 15', '15 0 x'), /:4: expected a weight, found "x"/],
    [AMD_SMI.replace('15 0 15', '15 0'), /:4: expected the 3 links of 0000:1c:00.0/],
    [AMD_SMI.split('LINK TYPE')[0], /:11: the LINK TYPE TABLE is missing/],
    [`${AMD_SMI}\n${AMD_SMI}`, /:18: the WEIGHT TABLE is given twice/],
    [`${AMD_SMI}\n${amdSmiTable('NUMA BW', ['N/A'])}`, /:19: this table has other GPUs/],
  ])('refuses fault %#', (text, message) => {
    expect(() => parseHardware(text)).toThrow(message);
  });
});

describe.each([
  ['tabs', (text) => text],
  ['tab stops', (text) => text.replace(/([^\t\n]*)\t/g, (_, cell) => cell.padEnd((cell.length | 7) + 1))],
  ['four spaces for a tab', (text) => text.replaceAll('\t', '    ')],
])('blank cells of nvidia-smi, with %s', (_, paste) => {
  const read = (first, second) => {
    const header = '\tGPU0\tGPU1\tCPU Affinity\tNUMA Affinity\tGPU NUMA ID';
    return parseHardware(paste(`${header}\nGPU0\t X \tSYS\t${first}\nGPU1\tSYS\t X \t${second}\n`));
  };
  const FULL = '8-9\t1\t\tN/A';

  test.each(['\t0\t\tN/A', '\t0-1\t\tN/A', '\t\t\tN/A', '\t\t\t4'])('%j has no CPUs', (blank) => {
    expect(read(blank, FULL).gpus.map(({ cpus }) => cpus)).toEqual([[], [8, 9]]);
  });

  test('the last row may have one', () => {
    expect(read(FULL, '\t0\t\tN/A').gpus).toMatchObject([{ cpus: [8, 9] }, { cpus: [], numa: 0 }]);
  });

  test('a GPU has the CPUs that another lists for its NUMA node', () => {
    expect(read('\t1\t\tN/A', FULL).gpus[0].cpus).toEqual([8, 9]);
  });

  test('CPUs stay CPUs beside a blank NUMA node, and when there is just one', () => {
    expect(read('0-1\t\t\tN/A', '5\t1\t\tN/A').gpus.map(({ cpus }) => cpus)).toEqual([[0, 1], [5]]);
  });
});
