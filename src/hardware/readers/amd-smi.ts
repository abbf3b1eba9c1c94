import type { Line, Source } from '../../input/source.js';
import { excerpt, InputError } from '../../support/errors.js';
import { type Hardware, NOMINAL_BANDWIDTH } from '../hardware.js';
import { amdNode, isDirectXgmi } from './amd-node.js';
import { tableLinesOf } from './table-lines.js';

const PCI_ADDRESS = /^[\da-f]{4,8}:[\da-f]{2}:[\da-f]{2}\.[\da-f]$/i;

interface Table {
  /** The PCI addresses of the GPUs, in the order of their numbers. */
  addresses: string[];
  rows: { cells: string[]; line: Line }[];
  header: Line;
}

/** Reads `amd-smi topology`. It has the links between the GPUs, but not their NUMA nodes. */
export function readAmdSmi(source: Source): Hardware {
  const lines = tableLinesOf(source);
  const [weights, types] = ['WEIGHT', 'LINK TYPE'].map((title) => {
    const table = findTable(lines, title);
    if (table) return table;
    const hint = 'Give the whole output of `amd-smi topology`, without options.';
    throw new InputError(`the ${title} TABLE is missing`, { ...lines.at(-1), hint });
  });
  const bandwidths = findTable(lines, 'NUMA BW');
  for (const table of [types, bandwidths]) {
    if (table && String(table.addresses) !== String(weights.addresses))
      throw new InputError('this table has other GPUs than the WEIGHT TABLE', table.header);
  }
  checkCells(weights, /^(\d+|N\/A)$/i, 'a weight');
  checkCells(types, /^(SELF|XGMI|PCIE|INTERNAL|UNKNOWN|N\/A)$/i, 'a link type');
  const gpuLinks = weights.rows.map(({ cells }, from) =>
    cells.map((weight, to) =>
      isDirectXgmi(types.rows[from].cells[to], weight) ? bandwidthOf(bandwidths, from, to) : 0,
    ),
  );
  return amdNode(gpuLinks);
}

function findTable(lines: Line[], title: string): Table | undefined {
  const [top, again] = [...lines.keys()].filter((index) => lines[index].text.toUpperCase() === `${title} TABLE:`);
  if (top === undefined) return undefined;
  if (again) throw new InputError(`the ${title} TABLE is given twice; give the output of one node`, lines[again]);
  const lineAt = (index: number): Line => {
    if (index < lines.length) return lines[index];
    throw new InputError(`the ${title} TABLE is cut short`, lines.at(-1));
  };
  const header = lineAt(top + 1);
  const addresses = header.text.split(' ');
  if (!addresses.every((address) => PCI_ADDRESS.test(address)))
    throw new InputError(`expected the PCI addresses of the GPUs, found ${excerpt(header.text)}`, header);
  const rows = addresses.map((address, gpu) => {
    const line = lineAt(top + 2 + gpu);
    const [name, ...cells] = line.text.split(' ');
    if (name === address && cells.length >= addresses.length) return { cells, line };
    throw new InputError(`expected the ${addresses.length} links of ${address}, found ${excerpt(line.text)}`, line);
  });
  return { addresses, rows, header };
}

function checkCells({ rows }: Table, form: RegExp, what: string): void {
  for (const { cells, line } of rows) {
    const wrong = cells.find((cell) => !form.test(cell));
    if (wrong !== undefined) throw new InputError(`expected ${what}, found ${excerpt(wrong)}`, line);
    if (cells.length > rows.length) throw new InputError(`expected ${rows.length} links, found ${cells.length}`, line);
  }
}

/** A cell is the least and the most MB/s. A driver that does not know gives `0-0`, or an error of several words. */
function bandwidthOf(table: Table | undefined, from: number, to: number): number {
  const cells = table?.rows[from].cells ?? [];
  const most = cells.length === table?.rows.length ? /^\d+-(\d+)$/.exec(cells[to])?.[1] : undefined;
  return Number(most) / 1000 || NOMINAL_BANDWIDTH.xgmi;
}
