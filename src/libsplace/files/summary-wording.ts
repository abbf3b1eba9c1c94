// Every sentence that is made of a summary's records. The codes are those of plugins/mpi/core/codes.h.
import type { SummaryRecord } from './summary-record.js';

/** An event as a sentence, and in parts if the report has a table for its kind. */
export interface Wording {
  sentence: string;
  scheduled?: [call: string, schedule: string];
  fallback?: [what: string, reason: string];
}

/** By code. The parameters are the record's fields, and those with a default may be left out. */
export const EVENTS: Record<string, (...fields: string[]) => Wording> = {
  ran: (call, schedule, cause = '') => ({
    sentence: withCause(`${call} ran the schedule ${schedule}`, cause),
    scheduled: [call, cause ? `${schedule} (${causeOf(cause)})` : schedule],
  }),
  left: (subject, cause = '') => ({
    sentence: withCause(`${subjectOf(subject)} was left to the library`, cause),
    fallback: [subjectOf(subject), causeOf(cause) || 'none was given'],
  }),
  packed: (subject) => ({ sentence: `${subjectOf(subject)} used a copy plan` }),
  'not-packed': (subject, cause) => ({ sentence: withCause(`${subjectOf(subject)} needed no packing`, cause) }),
  timed: (collective, schedule, sizeClass, communicator, winner) => ({
    sentence: `timed ${schedule} for ${collective} at size class ${sizeClass} on communicator ${communicator}: the ${winner} won`,
  }),
  'grid-tiled': (shape, level, before, after) => ({
    sentence: `${gridOf(shape)} was reordered: ${after} neighbour pairs cross ${level}, down from ${before}`,
  }),
  'grid-kept': (shape, cause) => notReordered(gridOf(shape), cause),
  'graph-reordered': (ranks) => ({ sentence: `a graph of ${ranks} ranks was reordered by the plan` }),
  'graph-kept': (ranks, cause) => notReordered(`a graph of ${ranks} ranks`, cause),
  renumbered: () => ({ sentence: 'MPI_COMM_WORLD was renumbered by the plan' }),
  unserved: (library, cause, detail = '') =>
    because(`nothing was recorded or moved in a program of ${library}`, causeOf(cause) + (detail && ` (${detail})`)),
  'plan-dropped': (cause) => ({ sentence: `the runtime plan ${causeOf(cause)}, so it is not used` }),
  'not-renumbered': bypassed('MPI_COMM_WORLD is not renumbered'),
  'not-scheduled': bypassed('no schedule is used'),
  'profile-partial': bypassed('the profile may lack traffic'),
  'profile-unwritable': (path, error) => ({ sentence: `the profile ${path} cannot be written: ${error}` }),
  'profile-stopped': (stopped, ranks) =>
    because('recording stopped early', `${stopped} of ${ranks} ranks ran out of memory`),
  'profile-crowded': () =>
    because('the profile lacks some collectives', 'the program has too many different communicators'),
  'trace-unwritable': (path, error) => ({ sentence: `the matching trace ${path} cannot be written: ${error}` }),
  'trace-written': (path) => ({ sentence: `the matching trace is in ${path}` }),
  'trace-cut': (cut, ranks) =>
    because('the matching trace is cut short', `${cut} of ${ranks} ranks reached SPLACE_TRACE_EVENTS`),
  'trace-foreign': () => ({ sentence: 'a communicator with processes of another job is not in the matching trace' }),
  'bad-trace-events': (most) => ({
    sentence: `SPLACE_TRACE_EVENTS is not a number from 1 to ${most}, so it is ignored`,
  }),
  'bad-record-section': () => ({
    sentence: 'SPLACE_RECORD_SECTION is not pcontrol, USR1 or USR2, so the whole run is recorded',
  }),
};

/** Any other subject is the name of a call. */
export const SUBJECTS: Record<string, string> = { send: 'a send', block: 'a block of a schedule' };

export const CAUSES: Record<string, string> = {
  'unplanned-communicator': 'the plan has nothing for this communicator',
  'unplanned-collective': 'the plan has nothing for this collective or this root',
  'sizes-unknown': 'its blocks may differ in size, and no profile shows that a schedule would pay',
  'not-cheaper': 'no schedule is clearly cheaper at that size',
  'relay-unsafe': 'it does not block, and relays are then not safe without --nonblocking relay',
  'nonblocking-in-place': 'it is in place and does not block',
  'new-communicator': 'no collective has blocked on its communicator yet',
  'new-duplicate': 'its communicator is a duplicate on which no call has blocked yet',
  'out-of-communicators': 'libsplace has no communicator of its own left for it',
  'out-of-tags': 'its communicator has run out of tags',
  'order-shows': 'its last bits may depend on its order, which only --reductions reorder lets change',
  'not-commutative': 'its operation does not commute, and the schedule does not keep the order of the ranks',
  'own-operation': "it does not block, and its operation is the program's own",
  'not-timed': 'blocking calls have not finished timing the schedule',
  'library-turn': "it was the library's turn in a trial",
  'library-quicker': 'the library was timed to be quicker',
  'no-window': 'this MPI can make no window there, which puts need',
  'puts-need-target': 'puts would wait for their targets there, which is not safe without --nonblocking relay',
  'too-long-for-puts': 'a rank receives too much for puts',
  'lengths-differ': 'a block is not as long as its receiver expects, so it cannot be put',

  'type-not-compiled': 'its type was not compiled yet',
  'type-unreadable': 'its type could not be compiled',
  'device-memory': 'its data is in device memory',
  'too-large': 'its packed copy would be too large',
  'other-send': 'its form is persistent, MPI_Isendrecv or in place',
  'one-run': 'its data is one run of bytes',
  'no-data': 'it moves no data',
  'out-of-memory': 'libsplace ran out of memory',

  'reordering-off': 'reordering is off',
  'mapped-by-program': 'the program has asked MPI_Cart_map or MPI_Graph_map for its ranks',
  'already-placed': 'the ranks were already placed for their traffic',
  'several-jobs': 'it spans several jobs',
  'uneven-nodes': 'its nodes have different numbers of ranks',
  'tiles-no-better': 'tiles would be no better than the order it has',
  'unplanned-graph': 'the plan has no better order for this graph',
  'no-plan': 'there is no plan',

  'new-mpi': 'that MPI was not known before the launch; the next run looks for its mpicc',
  'no-compiler': 'no mpicc is known that builds for that MPI; name one in SPLACE_MPICC',
  'other-tool': "another tool has taken MPI's calls",
  'not-loaded': 'libsplace could not be put in front of that MPI',

  'plan-differs': 'is not the same in all ranks',
  'plan-other-hosts': 'has ranks on other hosts',
  'plan-damaged': 'is cut short or damaged',
  'plan-other-size': 'is for another number of ranks',
  'plan-other-version': 'has a version that this library does not read',
  'plan-foreign': 'is some other kind of file',
  'plan-unreadable': 'cannot be read',
};

/** libsplace no longer writes these, but stored summaries hold them. */
const FORMER_CAUSES: Record<string, string> = { 'being-timed': "the library's call ran too, to time both" };

/** A record with an unknown code, or too few fields, is shown as it is. */
export function wordRecord({ code, fields }: SummaryRecord): Wording {
  const word = entryOf(EVENTS, code);
  return word && fields.length >= word.length ? word(...fields) : { sentence: [code, ...fields].join(' ') };
}

function entryOf<Entry>(table: Record<string, Entry>, code: string): Entry | undefined {
  return Object.hasOwn(table, code) ? table[code] : undefined;
}

function causeOf(code: string): string {
  return entryOf(CAUSES, code) ?? entryOf(FORMER_CAUSES, code) ?? code;
}

function subjectOf(code: string): string {
  return entryOf(SUBJECTS, code) ?? code;
}

function gridOf(shape: string): string {
  return shape ? `a ${shape} grid` : 'a grid';
}

function withCause(sentence: string, cause: string): string {
  return cause ? `${sentence}: ${causeOf(cause)}` : sentence;
}

function notReordered(topology: string, cause: string): Wording {
  const what = `${topology} was not reordered`;
  return { sentence: withCause(what, cause), fallback: [what, causeOf(cause)] };
}

function because(what: string, reason: string): Wording {
  return { sentence: `${what}, because ${reason}`, fallback: [what, reason] };
}

function bypassed(what: string): (symbol?: string, library?: string) => Wording {
  return (symbol = '', library = 'the program') =>
    because(what, `${symbol ? `${library} calls ${symbol}` : 'another rank calls MPI'} past libsplace`);
}
