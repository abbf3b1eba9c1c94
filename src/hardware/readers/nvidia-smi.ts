import type { Source } from '../../input/source.js';
import { groupBy, largest } from '../../support/arrays.js';
import { at, excerpt, InputError } from '../../support/errors.js';
import { parseCpuList } from '../cpu-list.js';
import { type Core, type Device, type Hardware, NOMINAL_BANDWIDTH, pathToDomain } from '../hardware.js';
import { affinityCells } from './nvidia-affinity.js';
import { type TableLine, tableLinesOf } from './table-lines.js';

/** How far apart two devices are on the PCIe tree, nearest first. Old drivers say SOC for SYS. */
const REACHES = ['PIX', 'PXB', 'PHB', 'NODE', 'SYS', 'SOC'];

interface Row {
  name: string;
  column: number;
  cells: string[];
  cpus?: number[];
  numa?: number;
}

/** Reads the table of `nvidia-smi topo -m`, with tabs or spaces and either style of header. */
export function readNvidiaSmi(source: Source): Hardware {
  const lines = tableLinesOf(source);
  const rows = withCpusOfNumaNode(readRows(lines, source.name));
  const gpuRows = rows.filter(({ name }) => /^GPU\d+$/.test(name));
  const { cores, numaDomains } = guessCores(gpuRows);
  const groups = ['PHB', 'PXB', 'PIX'].map((reach) => groupsOf(rows, reach));
  const locate = (row: Row): Device => {
    const inDomain = gpuRows.find((gpu) => gpu === row || isWithin(gpu.cells[row.column], 'NODE'));
    const cpus = inDomain?.cpus ?? [];
    const bridges = groups.map((ids) => ids[row.column]);
    const links = [...bridges, row.name].map((id) => ({ id, bandwidth: NOMINAL_BANDWIDTH.pcie }));
    return { cpus, path: [...pathToDomain(cores, cpus), ...links] };
  };
  const lanes = gpuRows.map(({ cells }) =>
    gpuRows.map((other) => Number(/^NV(\d+)$/.exec(cells[other.column])?.[1] ?? 0)),
  );
  // No GPU has enough links for this many to each of the others, so they must go through a switch.
  const isSwitched =
    lanes.length > 2 &&
    lanes.every((row, gpu) => row.every((count, other) => other === gpu || count * (lanes.length - 1) > 18));
  const realNames = new Map(
    lines.flatMap(({ text }) => [...text.matchAll(/^(NIC\d+):\s*(\S+)$/g)].map(([, key, name]) => [key, name])),
  );
  const unnamed = rows.find(({ name }) => /^NIC\d+$/.test(name) && !realNames.has(name));
  if (unnamed && realNames.size > 0)
    throw new InputError(`the legend lacks ${unnamed.name}, so the output is cut short`, lines.at(-1));
  return {
    cores,
    packages: numaDomains.length,
    numaDomains,
    gpus: gpuRows.map((row, place) => ({
      index: Number(row.name.slice('GPU'.length)),
      vendor: 'nvidia',
      numa: row.cpus ? undefined : row.numa,
      switchBandwidth: isSwitched ? largest(lanes[place]) * NOMINAL_BANDWIDTH.nvlink : undefined,
      ...locate(row),
    })),
    adapters: rows
      .filter((row) => !gpuRows.includes(row))
      .map((row) => {
        const name = realNames.get(row.name) ?? row.name;
        return { name, port: /^NIC\d+$/.test(name) ? undefined : 1, ...locate(row) };
      }),
    gpuLinks: lanes.map((row) => row.map((count) => (isSwitched ? 0 : count * NOMINAL_BANDWIDTH.nvlink))),
  };
}

function readRows(lines: TableLine[], file: string): Row[] {
  const top = lines.findIndex(({ text }) => /^GPU\d+\s+(?!X\b)/.test(text));
  const names = lines[top]?.text.replace(/\s*CPU Affinity.*/, '').split(/\s+/) ?? [];
  if (names.length === 0) throw new InputError('the table has no header', { file });
  return names.map((name, index) => {
    const line = lines[top + 1 + index];
    if (line === undefined) throw new InputError(`the table ends before the row of ${name}`, lines[top + index]);
    const [first, ...words] = line.text.split(/\s+/);
    const cells = words.slice(0, names.length);
    const isCell = (cell: string, column: number): boolean =>
      column === index ? cell === 'X' : REACHES.includes(cell) || /^(NV\d+|C2C)$/.test(cell);
    if (first !== name || cells.length < names.length || !cells.every(isCell)) {
      throw new InputError(`expected the ${names.length} links of ${name}, found ${excerpt(line.text)}`, line);
    }
    const [affinity, ofFirstRow] = [line, lines[top + 1]].map((row) => affinityCells(row, lines[top], names.length));
    // Without tabs, a lone number may as well be the start of a list of CPUs.
    const shown = words.length === names.length + 1 && !line.spaced.includes('\t') ? 1 : affinity.length;
    if (line === lines.at(-1) && index > 0 && /^GPU/.test(name) && shown < ofFirstRow.length)
      throw new InputError(`the row of ${name} is cut short`, line);
    const [cpus = '', numa = ''] = affinity;
    return {
      name,
      column: index,
      cells,
      cpus: cpus === '' || cpus === 'N/A' ? undefined : at(line, () => parseCpuList(cpus)),
      numa: /^\d+$/.test(numa) ? Number(numa) : undefined,
    };
  });
}

/** A GPU with no CPUs listed has those of another on its NUMA node. */
function withCpusOfNumaNode(rows: Row[]): Row[] {
  return rows.map((row) =>
    row.cpus || row.numa === undefined
      ? row
      : { ...row, cpus: rows.find(({ cpus, numa }) => cpus && numa === row.numa)?.cpus },
  );
}

function isWithin(cell: string, reach: string): boolean {
  return REACHES.slice(0, REACHES.indexOf(reach) + 1).includes(cell);
}

/** For each row, an id shared by all that it reaches within `reach`, also through others, since NVLink hides a pair's PCIe path. */
function groupsOf(rows: Row[], reach: string): string[] {
  const ids: string[] = [];
  for (const first of rows.keys()) {
    const members = new Set(ids[first] === undefined ? [first] : []);
    for (const member of members) {
      ids[member] ??= `${reach} ${first}`;
      for (const [column, cell] of rows[member].cells.entries()) if (isWithin(cell, reach)) members.add(column);
    }
  }
  return ids;
}

/** The table has only each GPU's CPUs. Two equal runs are taken for the first and second threads of the same cores. */
function guessCores(gpus: Row[]): Pick<Hardware, 'cores' | 'numaDomains'> {
  const sets = groupBy(
    gpus.filter(({ cpus }) => cpus),
    ({ cpus }) => String(cpus),
  );
  const numaDomains = [...sets.values()].map(([{ cpus = [], numa }], place) => ({ id: numa ?? place, cpus }));
  const taken = new Set<number>();
  const cores = numaDomains.flatMap(({ id, cpus: all }, place): Core[] => {
    const cpus = all.filter((cpu) => !taken.has(cpu));
    for (const cpu of cpus) taken.add(cpu);
    const runStarts = [...cpus.keys()].filter((index) => cpus[index - 1] !== cpus[index] - 1);
    const count = runStarts.length === 2 && runStarts[1] * 2 === cpus.length ? cpus.length / 2 : cpus.length;
    return cpus.slice(0, count).map((_, core) => ({
      cpus: count === cpus.length ? [cpus[core]] : [cpus[core], cpus[core + count]],
      package: place,
      numa: id,
      caches: [],
    }));
  });
  return { cores, numaDomains };
}
