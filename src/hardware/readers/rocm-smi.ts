import type { Line, Source } from '../../input/source.js';
import { excerpt, InputError } from '../../support/errors.js';
import { type Gpu, type Hardware, NOMINAL_BANDWIDTH } from '../hardware.js';
import { tableLinesOf } from './table-lines.js';

/** The weight of one XGMI link. A pair that is two links apart has twice as much. */
const DIRECT_WEIGHT = 15;

/** Reads `rocm-smi --showtopo`. Its hop counts are 1 for every XGMI pair, so the weights tell which are neighbours. */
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
  const gpus = weights.map((_, index): Gpu => {
    const numa = numaOf.get(index);
    if (numa === undefined)
      throw new InputError(`the NUMA node of GPU${index} is missing, so the output is cut short`, {
        file: source.name,
      });
    const path = [{ id: `gpu ${index}`, bandwidth: NOMINAL_BANDWIDTH.pcie }];
    return { index, vendor: 'amd', cpus: [], numa: numa < 0 ? undefined : numa, path };
  });
  const gpuLinks = weights.map((row, from) =>
    row.map((weight, to) =>
      /xgmi/i.test(types[from][to]) && Number(weight) <= DIRECT_WEIGHT ? NOMINAL_BANDWIDTH.xgmi : 0,
    ),
  );
  return { cores: [], packages: 0, numaDomains: [], gpus, adapters: [], gpuLinks };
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
