import type { Hook } from './hook.js';

type Row = [name: string, hook: Hook];
/** The arguments that hold a side's buffer, counts and types. */
type Side = [buffer: number, counts: number, types: number];
type Collective = [shape: string, comm: number, sent?: Side, got?: Side, root?: number];

const before = (...actions: string[]): Hook => ({ before: `TRACED((${actions.join(', ')}))` });
const after = (action: string): Hook => ({ after: `TRACED(${action})` });
const message = (kind: string, comm: number, peer: number, tag = peer + 1): string =>
  `trace_message(TRACE_${kind}, a${comm}, a${peer}, a${tag})`;
const derived = (made: number, parent = 'a0', tag = '0'): Hook => after(`context_derive(${parent}, ${tag}, *a${made})`);
const parentless = (made: number): Hook => derived(made, 'MPI_COMM_NULL');
const duplicated = (made: number): Hook => after(`context_duplicate(a0, *a${made})`);
const nonblocking = (name: string): string => `I${name.toLowerCase()}`;

const sendRows = (name: string): Row[] => [
  [name, before(message('SEND', 5, 3))],
  [nonblocking(name), before(message('SEND', 5, 3))],
  [`${name}_init`, after('trace_persistent(TRACE_SEND, a5, a3, a4, a6)')],
];
const sendrecv = before(message('RECEIVE', 10, 8), message('SEND', 10, 3));
const sendrecvReplace = before(message('RECEIVE', 7, 5), message('SEND', 7, 3));

const POINT_TO_POINT: Record<string, Hook> = {
  ...Object.fromEntries(['Send', 'Bsend', 'Ssend', 'Rsend'].flatMap(sendRows)),
  Recv: before(message('RECEIVE', 5, 3)),
  Irecv: after('trace_irecv(a5, a3, a4, a6)'),
  Recv_init: after('trace_persistent(TRACE_RECEIVE, a5, a3, a4, a6)'),
  Sendrecv: sendrecv,
  Isendrecv: sendrecv,
  Sendrecv_replace: sendrecvReplace,
  Isendrecv_replace: sendrecvReplace,
  Psend_init: after('trace_partitioned(TRACE_SEND, a6, a4, a5)'),
  Precv_init: after('trace_partitioned(TRACE_RECEIVE, a6, a4, a5)'),
  // A loop that polls would fill the trace, so only the probe that finds something counts.
  Probe: after(message('PROBE', 2, 0)),
  Iprobe: after(`*a3 ? ${message('PROBE', 2, 0)} : (void)0`),
  Mprobe: before(message('RECEIVE', 2, 0)),
  Improbe: after(`*a3 ? ${message('RECEIVE', 2, 0)} : (void)0`),
  Start: before('events_start(1, a0)'),
  Startall: before('events_start(a0, a1)'),
  Cancel: before('events_cancel(a0)'),
  Request_free: before('events_forget(a0)'),
};

const COMMUNICATORS: Record<string, Hook> = {
  Comm_dup: duplicated(1),
  Comm_idup: duplicated(1),
  Comm_dup_with_info: duplicated(2),
  Comm_idup_with_info: duplicated(2),
  Comm_create: derived(2),
  Comm_create_group: derived(3, 'a0', 'a2'),
  Comm_split: derived(3),
  Comm_split_type: derived(4),
  Cart_create: derived(5),
  Cart_sub: derived(2),
  Graph_create: derived(5),
  Dist_graph_create: derived(8),
  Dist_graph_create_adjacent: derived(9),
  Intercomm_merge: derived(2),
  Intercomm_create: parentless(5),
  Intercomm_create_from_groups: parentless(7),
  Comm_create_from_group: parentless(4),
  Comm_accept: parentless(4),
  Comm_connect: parentless(4),
  Comm_free: before('context_forget(a0)'),
  Comm_disconnect: before('context_forget(a0)'),
};

const FIRST: Side = [0, 1, 2];
const SECOND: Side = [3, 4, 5];
const FIRST_VARIED: Side = [0, 1, 3];
const SECOND_VARIED: Side = [3, 4, 6];
const BOTH_VARIED: [Side, Side] = [FIRST_VARIED, [4, 5, 7]];
const REDUCED: [Side, Side] = [
  [0, 2, 3],
  [1, 2, 3],
];

const COLLECTIVES: Record<string, Collective> = {
  Barrier: ['DOUBLING', 0],
  Bcast: ['TREE_OUT', 4, FIRST, FIRST, 3],
  Gather: ['FAN_IN', 7, FIRST, SECOND, 6],
  Gatherv: ['FAN_IN', 8, FIRST, SECOND_VARIED, 7],
  Scatter: ['FAN_OUT', 7, FIRST, SECOND, 6],
  Scatterv: ['FAN_OUT', 8, FIRST_VARIED, [4, 5, 6], 7],
  Allgather: ['DOUBLING', 6, FIRST, SECOND],
  Allgatherv: ['DOUBLING', 7, FIRST, SECOND_VARIED],
  Alltoall: ['ALL_PAIRS', 6, FIRST, SECOND],
  Alltoallv: ['ALL_PAIRS', 8, ...BOTH_VARIED],
  Alltoallw: ['ALL_PAIRS', 8, ...BOTH_VARIED],
  Reduce: ['TREE_IN', 6, ...REDUCED, 5],
  Allreduce: ['DOUBLING', 5, ...REDUCED],
  Reduce_scatter: ['DOUBLING', 5, ...REDUCED],
  Reduce_scatter_block: ['DOUBLING', 5, ...REDUCED],
  Scan: ['DOUBLING', 5, ...REDUCED],
  Exscan: ['DOUBLING', 5, ...REDUCED],
  Neighbor_allgather: ['NEIGHBOURS', 6, FIRST, SECOND],
  Neighbor_allgatherv: ['NEIGHBOURS', 7, FIRST, SECOND_VARIED],
  Neighbor_alltoall: ['NEIGHBOURS', 6, FIRST, SECOND],
  Neighbor_alltoallv: ['NEIGHBOURS', 8, ...BOTH_VARIED],
  Neighbor_alltoallw: ['NEIGHBOURS', 8, ...BOTH_VARIED],
};

function collectiveRows([name, [shape, comm, sent, got, root]]: [string, Collective]): Row[] {
  const sides = [sent, got].map((side) => (side ? `BLOCKS(a${side.join(', a')})` : 'NULL'));
  const operation = name.toLowerCase().replaceAll('_', '-');
  const fields = [`"${operation}"`, `SHAPE_${shape}`, `a${comm}`, root === undefined ? 0 : `a${root}`, ...sides];
  const action = (request: string): string =>
    `trace_collective((struct traced_collective){${fields.join(', ')}, ${request}})`;
  return [
    [name, before(action('NULL'))],
    [nonblocking(name), before(action('NULL'))],
    [`${name}_init`, after(action(`a${comm + 2}`))],
  ];
}

const ROWS = [
  ...Object.entries({ ...POINT_TO_POINT, ...COMMUNICATORS }),
  ...Object.entries(COLLECTIVES).flatMap(collectiveRows),
];

/** For the matching trace, by each function's full name. Open MPI 4 has its persistent collectives under `MPIX_`. */
export const TRACE_HOOKS: Record<string, Hook> = Object.fromEntries(
  ROWS.flatMap(([name, hook]) =>
    [`MPI_${name}`, `MPI_${name}_c`, ...(name.endsWith('_init') ? [`MPIX_${name}`] : [])].map((full) => [full, hook]),
  ),
);
