import type { Hook } from './hook.js';

type Row = [name: string, hook: Hook];

/** The members of a `struct traced_collective` that differ between calls, as C. */
interface TracedCollective {
  shape: string;
  sent?: string;
  got?: string;
  root?: string;
}

const before = (...actions: string[]): Hook => ({ before: `TRACED((${actions.join(', ')}))` });
const after = (action: string): Hook => ({ after: `TRACED(${action})` });
const nonblocking = (name: string): string => `I${name.toLowerCase()}`;

const SEND = 'trace_message(TRACE_SEND, comm, dest, tag)';
const RECEIVE = 'trace_message(TRACE_RECEIVE, comm, source, tag)';
const PROBE = 'trace_message(TRACE_PROBE, comm, source, tag)';

const sendRows = (name: string): Row[] => [
  [name, before(SEND)],
  [nonblocking(name), before(SEND)],
  [`${name}_init`, after('trace_persistent(TRACE_SEND, comm, dest, tag, request)')],
];
const sendrecv = before(
  'trace_message(TRACE_RECEIVE, comm, source, recvtag)',
  'trace_message(TRACE_SEND, comm, dest, sendtag)',
);

const POINT_TO_POINT: Record<string, Hook> = {
  ...Object.fromEntries(['Send', 'Bsend', 'Ssend', 'Rsend'].flatMap(sendRows)),
  Recv: before(RECEIVE),
  Irecv: after('trace_irecv(comm, source, tag, request)'),
  Recv_init: after('trace_persistent(TRACE_RECEIVE, comm, source, tag, request)'),
  Sendrecv: sendrecv,
  Isendrecv: sendrecv,
  Sendrecv_replace: sendrecv,
  Isendrecv_replace: sendrecv,
  Psend_init: after('trace_partitioned(TRACE_SEND, comm, dest, tag)'),
  Precv_init: after('trace_partitioned(TRACE_RECEIVE, comm, source, tag)'),
  // A loop that polls would fill the trace, so only the probe that finds something counts.
  Probe: after(PROBE),
  Iprobe: after(`*flag ? ${PROBE} : (void)0`),
  Mprobe: before(RECEIVE),
  Improbe: after(`*flag ? ${RECEIVE} : (void)0`),
  Start: before('events_start(1, request)'),
  Startall: before('events_start(count, array_of_requests)'),
  Cancel: before('events_cancel(request)'),
  Request_free: before('events_forget(request)'),
};

const duplicated = after('context_duplicate(comm, *newcomm)');
const derived = after('context_derive(comm, 0, *newcomm)');
const parentless = after('context_derive(MPI_COMM_NULL, 0, *newcomm)');

const COMMUNICATORS: Record<string, Hook> = {
  Comm_dup: duplicated,
  Comm_idup: duplicated,
  Comm_dup_with_info: duplicated,
  Comm_idup_with_info: duplicated,
  Comm_create: derived,
  Comm_create_group: after('context_derive(comm, tag, *newcomm)'),
  Comm_split: derived,
  Comm_split_type: derived,
  Cart_create: after('context_derive(comm_old, 0, *comm_cart)'),
  Cart_sub: derived,
  Graph_create: after('context_derive(comm_old, 0, *comm_graph)'),
  Dist_graph_create: after('context_derive(comm_old, 0, *comm_dist_graph)'),
  Dist_graph_create_adjacent: after('context_derive(comm_old, 0, *comm_dist_graph)'),
  Intercomm_merge: after('context_derive(intercomm, 0, *newintracomm)'),
  Intercomm_create: after('context_derive(MPI_COMM_NULL, 0, *newintercomm)'),
  Intercomm_create_from_groups: after('context_derive(MPI_COMM_NULL, 0, *newintercomm)'),
  Comm_create_from_group: parentless,
  Comm_accept: parentless,
  Comm_connect: parentless,
  Comm_free: before('context_forget(comm)'),
  Comm_disconnect: before('context_forget(comm)'),
};

const BROADCAST = 'BLOCKS(buffer, count, datatype)';
const SENT = 'BLOCKS(sendbuf, sendcount, sendtype)';
const GOT = 'BLOCKS(recvbuf, recvcount, recvtype)';
const SENT_V = 'BLOCKS(sendbuf, sendcounts, sendtype)';
const GOT_V = 'BLOCKS(recvbuf, recvcounts, recvtype)';
const SENT_W = 'BLOCKS(sendbuf, sendcounts, sendtypes)';
const GOT_W = 'BLOCKS(recvbuf, recvcounts, recvtypes)';
const reduced = (count: string): Pick<TracedCollective, 'sent' | 'got'> => ({
  sent: `BLOCKS(sendbuf, ${count}, datatype)`,
  got: `BLOCKS(recvbuf, ${count}, datatype)`,
});

const COLLECTIVES: Record<string, TracedCollective> = {
  Barrier: { shape: 'SHAPE_DOUBLING' },
  Bcast: { shape: 'SHAPE_TREE_OUT', sent: BROADCAST, got: BROADCAST, root: 'root' },
  Gather: { shape: 'SHAPE_FAN_IN', sent: SENT, got: GOT, root: 'root' },
  Gatherv: { shape: 'SHAPE_FAN_IN', sent: SENT, got: GOT_V, root: 'root' },
  Scatter: { shape: 'SHAPE_FAN_OUT', sent: SENT, got: GOT, root: 'root' },
  Scatterv: { shape: 'SHAPE_FAN_OUT', sent: SENT_V, got: GOT, root: 'root' },
  Allgather: { shape: 'SHAPE_DOUBLING', sent: SENT, got: GOT },
  Allgatherv: { shape: 'SHAPE_DOUBLING', sent: SENT, got: GOT_V },
  Alltoall: { shape: 'SHAPE_ALL_PAIRS', sent: SENT, got: GOT },
  Alltoallv: { shape: 'SHAPE_ALL_PAIRS', sent: SENT_V, got: GOT_V },
  Alltoallw: { shape: 'SHAPE_ALL_PAIRS', sent: SENT_W, got: GOT_W },
  Reduce: { shape: 'SHAPE_TREE_IN', ...reduced('count'), root: 'root' },
  Allreduce: { shape: 'SHAPE_DOUBLING', ...reduced('count') },
  Reduce_scatter: { shape: 'SHAPE_DOUBLING', ...reduced('recvcounts') },
  Reduce_scatter_block: { shape: 'SHAPE_DOUBLING', ...reduced('recvcount') },
  Scan: { shape: 'SHAPE_DOUBLING', ...reduced('count') },
  Exscan: { shape: 'SHAPE_DOUBLING', ...reduced('count') },
  Neighbor_allgather: { shape: 'SHAPE_NEIGHBOURS', sent: SENT, got: GOT },
  Neighbor_allgatherv: { shape: 'SHAPE_NEIGHBOURS', sent: SENT, got: GOT_V },
  Neighbor_alltoall: { shape: 'SHAPE_NEIGHBOURS', sent: SENT, got: GOT },
  Neighbor_alltoallv: { shape: 'SHAPE_NEIGHBOURS', sent: SENT_V, got: GOT_V },
  Neighbor_alltoallw: { shape: 'SHAPE_NEIGHBOURS', sent: SENT_W, got: GOT_W },
};

function collectiveRows([name, { shape, sent = 'NULL', got = 'NULL', root = '0' }]: [string, TracedCollective]): Row[] {
  const operation = name.toLowerCase().replaceAll('_', '-');
  const action = (request: string): string =>
    `trace_collective((struct traced_collective){"${operation}", ${shape}, comm, ${root}, ${sent}, ${got}, ${request}})`;
  return [
    [name, before(action('NULL'))],
    [nonblocking(name), before(action('NULL'))],
    [`${name}_init`, after(action('request'))],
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
