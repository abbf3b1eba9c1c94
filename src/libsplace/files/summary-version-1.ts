// Release 0.1.0 wrote sentences. These are its words, so they stay as they are when today's wording changes.
import type { SummaryRecord } from './summary-record.js';

const BYPASS =
  ', because (?:another rank calls MPI|(?:the program|(?<library>.+)) calls (?<symbol>\\S+)) past libsplace';

/** A code, its sentence, and the order of its fields. */
const SENTENCES: [code: string, sentence: string, ...fields: string[]][] = [
  ['ran', '(?<call>\\S+) ran the schedule (?<name>[^\\s:]+)(?:: (?<cause>.+))?', 'call', 'name', 'cause'],
  ['left', '(?<subject>.+?) was left to the library(?:: (?<cause>.+))?', 'subject', 'cause'],
  ['packed', '(?<subject>.+) used a copy plan', 'subject'],
  ['not-packed', '(?<subject>.+) needed no packing: (?<cause>.+)', 'subject', 'cause'],
  [
    'timed',
    'timed (?<name>\\S+) for (?<call>\\w+) at size class (?<size>\\d+) on communicator (?<id>\\d+): the (?<winner>\\w+) won',
    'call',
    'name',
    'size',
    'id',
    'winner',
  ],
  [
    'grid-tiled',
    'a (?<shape>\\S+) grid was reordered: (?<after>\\d+) neighbour pairs cross (?<level>\\w+), down from (?<before>\\d+)',
    'shape',
    'level',
    'before',
    'after',
  ],
  ['grid-kept', 'a (?<shape>\\S*) ?grid was not reordered: (?<cause>.+)', 'shape', 'cause'],
  ['graph-reordered', 'a graph of (?<ranks>\\d+) ranks was reordered by the plan', 'ranks'],
  ['graph-kept', 'a graph of (?<ranks>\\d+) ranks was not reordered: (?<cause>.+)', 'ranks', 'cause'],
  ['renumbered', 'MPI_COMM_WORLD was renumbered by the plan'],
  ['plan-dropped', 'the runtime plan (?<cause>.+), so it is not used', 'cause'],
  ['not-renumbered', `MPI_COMM_WORLD is not renumbered${BYPASS}`, 'symbol', 'library'],
  ['not-scheduled', `no schedule is used${BYPASS}`, 'symbol', 'library'],
  ['profile-partial', `the profile may lack traffic${BYPASS}`, 'symbol', 'library'],
  ['profile-unwritable', 'the profile (?<path>.+) cannot be written: (?<error>.+)', 'path', 'error'],
  ['trace-unwritable', 'the matching trace (?<path>.+) cannot be written: (?<error>.+)', 'path', 'error'],
  ['trace-written', 'the matching trace is in (?<path>.+)', 'path'],
  [
    'trace-cut',
    'the matching trace is cut short, because (?<cut>\\d+) of (?<ranks>\\d+) ranks reached SPLACE_TRACE_EVENTS',
    'cut',
    'ranks',
  ],
  ['trace-foreign', 'a communicator with processes of another job is not in the matching trace'],
  ['bad-trace-events', 'SPLACE_TRACE_EVENTS is not a number from 1 to (?<most>\\d+), so it is ignored', 'most'],
  ['bad-record-section', 'SPLACE_RECORD_SECTION is not pcontrol, USR1 or USR2, so the whole run is recorded'],
];
const PATTERNS = SENTENCES.map(([code, sentence, ...names]) => ({ code, names, pattern: new RegExp(`^${sentence}$`) }));

/** The subjects and the causes. */
const CODES = new Map([
  ['a send', 'send'],
  ['a block of a schedule', 'block'],
  ['the plan has nothing for this communicator', 'unplanned-communicator'],
  ['the plan has nothing for this collective or this root', 'unplanned-collective'],
  ['its blocks may differ in size, and no profile shows that a schedule would pay', 'sizes-unknown'],
  ['no schedule is clearly cheaper at that size', 'not-cheaper'],
  ['it does not block, and relays are then not safe without --nonblocking relay', 'relay-unsafe'],
  ['it is in place and does not block', 'nonblocking-in-place'],
  ['no collective has blocked on its communicator yet', 'new-communicator'],
  ['its communicator is a duplicate on which no call has blocked yet', 'new-duplicate'],
  ['its communicator has run out of tags', 'out-of-tags'],
  ['no blocking call with two buffers has timed the schedule yet', 'not-timed'],
  ["the library's call ran too, to time both", 'being-timed'],
  ['the library was timed to be quicker', 'library-quicker'],
  ['its type was not compiled yet', 'type-not-compiled'],
  ['its type could not be compiled', 'type-unreadable'],
  ['its data is in device memory', 'device-memory'],
  ['its packed copy would be too large', 'too-large'],
  ['its form is persistent, MPI_Isendrecv or in place', 'other-send'],
  ['its data is one run of bytes', 'one-run'],
  ['it moves no data', 'no-data'],
  ['reordering is off', 'reordering-off'],
  ['the ranks were already placed for their traffic', 'already-placed'],
  ['it spans several jobs', 'several-jobs'],
  ['its nodes have different numbers of ranks', 'uneven-nodes'],
  ['tiles would be no better than the order it has', 'tiles-no-better'],
  ['the plan has no better order for this graph', 'unplanned-graph'],
  ['there is no plan', 'no-plan'],
  ['is not the same in all ranks', 'plan-differs'],
  ['has ranks on other hosts', 'plan-other-hosts'],
  ['is cut short or damaged', 'plan-damaged'],
  ['is for another number of ranks', 'plan-other-size'],
  ['has a version that this library does not read', 'plan-other-version'],
  ['is some other kind of file', 'plan-foreign'],
  ['cannot be read', 'plan-unreadable'],
]);

/** A sentence that is not known becomes a code, and so is shown as it is. */
export function readSentence(sentence: string): SummaryRecord {
  for (const { code, names, pattern } of PATTERNS) {
    const match = pattern.exec(sentence);
    if (!match) continue;
    const fields = names.flatMap((name) => match.groups?.[name] ?? []);
    return { code, fields: fields.map((field) => CODES.get(field) ?? field) };
  }
  return { code: sentence, fields: [] };
}
