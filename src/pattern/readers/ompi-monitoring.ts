import { at, excerpt, InputError } from '../../input/errors.js';
import { checkLimit } from '../../input/limits.js';
import { linesOf, type Source } from '../../input/source.js';
import { type Traffic, TrafficBuilder } from '../traffic.js';
import { badByteCount, isByteCount } from './weight.js';

export const MONITORING_MARK = /^(# POINT TO POINT|[EI]\s+\d+\s+\d+\s+\d+ bytes)/m;

/**
 * Open MPI's monitoring output, a file for each rank or all in one. `E` lines are the program's messages, `I` those
 * inside collectives, and `S` and `R` one-sided puts and gets. `C` lines count the collectives again, and are left out.
 */
export function readOmpiMonitoring(sources: Source[], name: string, structure: boolean): Traffic {
  const builder = new TrafficBuilder();
  const senders = new Set<number>();
  let reports = 0;
  let ranks = 0;
  for (const place of sources.flatMap(linesOf)) {
    if (place.text === '# POINT TO POINT') reports++;
    const world = /^D\s+MPI_COMM_WORLD\s+procs:\s*(\S+)/.exec(place.text);
    if (world) ranks = Math.max(ranks, world[1].split(',').length);
    if (!/^[EISR](\s|$)/.test(place.text)) continue;
    const [, kind, ...numbers] = /^(.)\s+(\d+)\s+(\d+)\s+(\d+) bytes\s+\d+ msgs/.exec(place.text) ?? [];
    if (kind === undefined)
      throw new InputError(`expected two ranks, bytes and messages, found ${excerpt(place.text)}`, place);
    const [own, peer, bytes] = numbers.map(Number);
    if (!isByteCount(bytes)) throw badByteCount(bytes, place);
    ranks = Math.max(ranks, own + 1, peer + 1);
    at(place, () => checkLimit('ranks', ranks));
    senders.add(own);
    builder.add(kind === 'R' ? peer : own, kind === 'R' ? own : peer, structure ? 1 : bytes);
  }
  const found = reports || senders.size;
  if (found !== ranks) {
    const hint = 'Give a folder or archive with one file for each rank of one run, or their name without .RANK.prof.';
    throw new InputError(`the run had ${ranks} ranks, but this is the output of ${found}`, { file: name, hint });
  }
  return builder.build(ranks);
}
