import { rowFor } from './parameters.js';
import type { Prototype } from './prototypes.js';

/** How a wrapper times its call, as C. */
export interface TimeHook {
  /** Makes the `struct timed_call`. */
  enter: string;
  /** True if the call moves so little that any long time in it is a wait for another rank. */
  isShort: string;
  /** The request or message that it makes, which is to be known by its communicator, and the condition for that. */
  makes?: { handle: string; when: string };
}

const all = (kind: string, ...names: string[]): [string, string][] => names.map((name) => [name, kind]);

/** The constants of `record/kinds.h`. A name serves all forms of its call. */
const KINDS: Record<string, string> = Object.fromEntries([
  ...all('TIME_SEND', 'Send', 'Bsend', 'Ssend', 'Rsend', 'Psend', 'Pready', 'Pready_range', 'Pready_list'),
  ...all('TIME_SEND', 'Buffer_detach', 'Buffer_flush', 'Comm_detach_buffer', 'Comm_flush_buffer'),
  ...all('TIME_RECEIVE', 'Recv', 'Precv', 'Mrecv'),
  ...all('TIME_SENDRECV', 'Sendrecv', 'Sendrecv_replace'),
  ...all('TIME_PROBE', 'Probe', 'Mprobe'),
  ...all('TIME_START', 'Start', 'Startall'),
  ...all('TIME_WAIT', 'Wait', 'Waitall', 'Waitany', 'Waitsome'),
  ...all('TIME_TEST', 'Test', 'Testall', 'Testany', 'Testsome', 'Parrived', 'Request_get_status'),
  ...all('TIME_TEST', 'Request_get_status_all', 'Request_get_status_any', 'Request_get_status_some'),
  ...all('TIME_BARRIER', 'Barrier'),
  ...all('TIME_BCAST', 'Bcast'),
  ...all('TIME_GATHER', 'Gather', 'Gatherv'),
  ...all('TIME_SCATTER', 'Scatter', 'Scatterv'),
  ...all('TIME_ALLGATHER', 'Allgather', 'Allgatherv'),
  ...all('TIME_ALLTOALL', 'Alltoall'),
  ...all('TIME_ALLTOALLV', 'Alltoallv', 'Alltoallw'),
  ...all('TIME_REDUCE', 'Reduce'),
  ...all('TIME_ALLREDUCE', 'Allreduce'),
  ...all('TIME_REDUCE_SCATTER', 'Reduce_scatter', 'Reduce_scatter_block'),
  ...all('TIME_SCAN', 'Scan', 'Exscan'),
  ...all('TIME_NEIGHBOUR', 'Neighbor_allgather', 'Neighbor_allgatherv'),
  ...all('TIME_NEIGHBOUR', 'Neighbor_alltoall', 'Neighbor_alltoallv', 'Neighbor_alltoallw'),
  ...all('TIME_ONE_SIDED', 'Put', 'Get', 'Accumulate', 'Get_accumulate', 'Fetch_and_op', 'Compare_and_swap'),
  ...all('TIME_PACK', 'Pack', 'Unpack'),
]);

const FAMILIES: [names: RegExp, kind: string][] = [
  [/^MPI_Win_(fence|start|complete|post|wait|test|sync|(un)?lock(_all)?|flush\w*)$/, 'TIME_ONE_SIDED'],
  [
    /^MPI_File_(open|close|sync|preallocate|seek_shared|set_(view|size|info|atomicity)|i?(read|write)\w*)$/,
    'TIME_FILE',
  ],
  [
    /^MPI_Comm_(i?dup|split|spawn)|^MPI_Comm_(create(_group|_from_group)?|free|accept|(dis)?connect|join)$/,
    'TIME_SETUP',
  ],
  [/^MPI_(Intercomm_|Cart_(create|sub)|(Dist_g|G)raph_create)/, 'TIME_SETUP'],
  [/^MPI_Win_(allocate\w*|create(_c|_dynamic)?|free)$/, 'TIME_SETUP'],
];

const isFew = (count: string, type: string): string => `timing_is_short(BLOCKS(NULL, ${count}, ${type}))`;
const FEW_ITEMS = isFew('count', 'datatype');

/** Only calls in which every rank may read these arguments, and whose traffic does not grow with the ranks. */
const SHORT: Record<string, string> = {
  Send: FEW_ITEMS,
  Ssend: FEW_ITEMS,
  Recv: FEW_ITEMS,
  Sendrecv: `${isFew('sendcount', 'sendtype')} && ${isFew('recvcount', 'recvtype')}`,
  Sendrecv_replace: FEW_ITEMS,
  Probe: 'true',
  Mprobe: 'true',
  Barrier: 'true',
  Bcast: `root != MPI_PROC_NULL && ${FEW_ITEMS}`,
  Reduce: `root != MPI_PROC_NULL && ${FEW_ITEMS}`,
  Allreduce: FEW_ITEMS,
  Scan: FEW_ITEMS,
  Exscan: FEW_ITEMS,
};

/** Undefined for a call that neither moves data nor waits, such as `MPI_Comm_rank`. */
export function timeHookOf(prototype: Prototype): TimeHook | undefined {
  const { name } = prototype;
  const kind = rowFor(KINDS, name) ?? FAMILIES.find(([names]) => names.test(name))?.[1];
  if (kind === undefined) return undefined;
  const isShort = rowFor(SHORT, name) ?? (kind === 'TIME_WAIT' ? 'timed.is_short' : 'false');
  return { enter: entryOf(prototype, kind), isShort, makes: madeBy(prototype) };
}

function madeBy(prototype: Prototype): TimeHook['makes'] {
  if (makesRequest(prototype)) return { handle: '*request', when: 'true' };
  if (prototype.name === 'MPI_Mprobe') return { handle: '*message', when: 'true' };
  return prototype.name === 'MPI_Improbe' ? { handle: '*message', when: '*flag' } : undefined;
}

/** Whether the call's last parameter is a request that it makes. */
function makesRequest({ name, parameters }: Prototype): boolean {
  return name !== 'MPI_Start' && /^MPI_Request ?\* a\d+$/.test(parameters.at(-1) ?? '');
}

/** The time goes to the call's communicator, or else to that of its window, message or requests. */
function entryOf(prototype: Prototype, kind: string): string {
  const { parameters } = prototype;
  const find = (type: RegExp): number => parameters.findIndex((parameter) => type.test(parameter));
  const comm = find(/^MPI_Comm a\d+$/);
  if (comm >= 0) return `timing_enter_comm(${kind}, a${comm})`;
  const window = find(/^MPI_Win a\d+$/);
  if (window >= 0) return `timing_enter_window(${kind}, a${window})`;
  const message = find(/^MPI_Message ?\* a\d+$/);
  if (message >= 0) return `timing_enter_message(${kind}, a${message} ? KEY_OF(*a${message}) : 0)`;
  const request = makesRequest(prototype) ? -1 : find(/\bMPI_Request\b/);
  if (request < 0) return `timing_enter(${kind}, &nameless_account)`;
  if (!/[*[]/.test(parameters[request])) return `timing_enter_requests(${kind}, 1, &a${request})`;
  return `timing_enter_requests(${kind}, ${request === 0 ? 1 : 'a0'}, a${request})`;
}
