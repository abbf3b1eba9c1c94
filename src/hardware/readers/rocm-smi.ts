import type { Line, Source } from '../../input/source.js';
import { excerpt, InputError } from '../../support/errors.js';
import { type Hardware, NOMINAL_BANDWIDTH } from '../hardware.js';
import { amdNode, isDirectXgmi } from './amd-node.js';
import { tableLinesOf } from './table-lines.js';

/** Reads `rocm-smi --showtopo`. */
export function readRocmSmi(source: Source): Hardware {
  const lines = tableLinesOf(source);
  const weights = readTable(lines, 'Weight between two GPUs', /^\d+$/, source.name);
  const types = readTable(lines, 'Link Type between two GPUs', /^(0|XGMI|PCIE|N\/A)$/i, source.name);
  if (types.length !== weights.length)
    throw new InputError('its tables differ in their number of GPUs', { file: source.name });
  const numaOf = new Map(
    lines.flatMap(({ text }) =>
      [...text.matchAll(/^GPU\s*\[?(\d+)\]?\s*:.*Numa Node:\s*(-?\d+)/g)].map(([, gpu, numa]) => [
        Number(gpu),
        Number(numa),
      ]),
    ),
  );
  const numaNodes = weights.map((_, index) => {
    const numa = numaOf.get(index);
    if (numa === undefined)
      throw new InputError(`the NUMA node of GPU${index} is missing, so the output is cut short`, {
        file: source.name,
      });
    return numa < 0 ? undefined : numa;
  });
  const gpuLinks = weights.map((row, from) =>
    row.map((weight, to) => (isDirectXgmi(types[from][to], weight) ? NOMINAL_BANDWIDTH.xgmi : 0)),
  );
  return amdNode(gpuLinks, numaNodes);
}

function readTable(lines: Line[], title: string, cell: RegExp, file: string): string[][] {
  const top = lines.findIndex(({ text }) => text.includes(title));
  if (top < 0 || top + 1 === lines.length) throw new InputError(`the table "${title}" is missing`, { file });
  const names = lines[top + 1].text.split(/\s+/);
  return names.map((_, gpu) => {
    const line = lines[top + 2 + gpu] ?? lines[lines.length - 1];
    const [name, ...cells] = line.text.split(/\s+/);
    if (name === `GPU${gpu}` && cells.length === names.length && cells.every((text) => cell.test(text))) return cells;
    throw new InputError(`expected the row of GPU${gpu} in "${title}", found ${excerpt(line.text)}`, line);
  });
}
