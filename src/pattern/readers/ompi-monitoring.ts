import { checkLimit } from '../../input/limits.js';
import { type Line, linesOf, type Source } from '../../input/source.js';
import { at, excerpt, InputError } from '../../support/errors.js';
import { type Traffic, TrafficBuilder } from '../traffic.js';
import { badByteCount, isByteCount } from './weight.js';

export const MONITORING_MARK = /^[ \t]*(#\s+POINT\s+TO\s+POINT|[EI]\s+\d+\s+\d+\s+\d+\s+bytes)/m;
const HINT = 'Give a folder or archive with one file for each rank of one run, or their name without .RANK.prof.';

/**
 * Open MPI's monitoring output, a file for each rank or all in one. `E` lines are the program's messages, `I` those
 * inside collectives, and `S` and `R` one-sided puts and gets. `C` lines count the collectives again, and are left out.
 */
export function readOmpiMonitoring(sources: Source[], name: string, structure: boolean): Traffic {
  const builder = new TrafficBuilder();
  const reportOf = new Map<number, number>();
  const reports: { place: Line; isWhole: boolean }[] = [];
  let ranks = 0;
  for (const place of linesOfAll(sources)) {
    if (/^#\s+POINT\s+TO\s+POINT/.test(place.text)) reports.push({ place, isWhole: false });
    if (/^#\s+COLLECTIVES/.test(place.text) && reports.length > 0) reports[reports.length - 1].isWhole = true;
    const world = /^D\s+MPI_COMM_WORLD\s+procs:\s*(\S+)/.exec(place.text);
    if (world) ranks = Math.max(ranks, world[1].split(',').length);
    if (!/^[EISR](\s|$)/.test(place.text)) continue;
    const [, kind, ...numbers] = /^(.)\s+(\d+)\s+(\d+)\s+(\d+)\s+bytes\s+\d+\s+msgs/.exec(place.text) ?? [];
    if (kind === undefined)
      throw new InputError(`expected two ranks, bytes and messages, found ${excerpt(place.text)}`, place);
    const [own, peer, bytes] = numbers.map(Number);
    if (!isByteCount(bytes)) throw badByteCount(bytes, place);
    ranks = Math.max(ranks, own + 1, peer + 1);
    at(place, () => checkLimit('ranks', ranks));
    if ((reportOf.get(own) ?? reports.length) !== reports.length)
      throw new InputError(`this is a second report of rank ${own}`, { ...place, hint: HINT });
    reportOf.set(own, reports.length);
    builder.add(kind === 'R' ? peer : own, kind === 'R' ? own : peer, structure ? 1 : bytes);
  }
  // The collectives follow the messages, so a report that lacks the heading that others have was cut among them.
  const cut = reports.some(({ isWhole }) => isWhole) && reports.find(({ isWhole }) => !isWhole);
  if (cut) throw new InputError('this report is cut short', { ...cut.place, hint: 'Copy or record it again.' });
  const found = reports.length || reportOf.size;
  if (found !== ranks)
    throw new InputError(`the run had ${ranks} ranks, but this is the output of ${found}`, { file: name, hint: HINT });
  return builder.build(ranks);
}

function* linesOfAll(sources: Source[]): Generator<Line> {
  for (const source of sources) yield* linesOf(source);
}
