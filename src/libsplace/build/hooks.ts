import type { Hook } from './hook.js';
import { PACK_HOOKS } from './pack-hooks.js';
import { bindParameters, rowFor } from './parameters.js';
import type { Prototype } from './prototypes.js';
import { TRACE_HOOKS } from './trace-hooks.js';

const BROADCAST = 'BLOCKS(buffer, count, datatype)';
const SENT = 'BLOCKS(sendbuf, sendcount, sendtype)';
const GOT = 'BLOCKS(recvbuf, recvcount, recvtype)';
const SCATTERED = 'BLOCKS_AT(sendbuf, sendcounts, displs, sendtype)';
const GATHERED = 'BLOCKS_AT(recvbuf, recvcounts, displs, recvtype)';
const SENT_V = 'BLOCKS_AT(sendbuf, sendcounts, sdispls, sendtype)';
const GOT_V = 'BLOCKS_AT(recvbuf, recvcounts, rdispls, recvtype)';
const SENT_W = 'BLOCKS_AT(sendbuf, sendcounts, sdispls, sendtypes)';
const GOT_W = 'BLOCKS_AT(recvbuf, recvcounts, rdispls, recvtypes)';
const REDUCED = 'BLOCKS(sendbuf, count, datatype)';
const ORIGIN = 'BLOCKS(origin_addr, origin_count, origin_datatype)';

const dense = (hook: Hook): Hook => ({ ...hook, after: 'dense_finish(call.comm)' });
const reduction = (collective: string, word: string, sent: string, root = '0'): Hook =>
  dense({
    serve: `reduction_serve(call, ${collective}, ${sent}, recvbuf, op, ${root})`,
    record: `record_reduction(call, "${word}", ${sent}, recvbuf, op, ${root})`,
  });
const scan: Hook = { record: `record_reduction(call, "scan", ${REDUCED}, recvbuf, op, 0)` };
const oneSided = ({ put = 'NULL', got = 'NULL' }: { put?: string; got?: string }): Hook => ({
  record: `record_one_sided(win, target_rank, ${put}, ${got})`,
});
const progress: Hook = { before: 'progress_make()' };
const progressForMany: Hook = { before: 'progress_make_for(count)' };
const progressForSome: Hook = { before: 'progress_make_for(incount)' };
const send: Hook = { record: 'record_send(call, BLOCKS(buf, count, datatype), dest)' };

/** A name serves all forms of its call. */
const HOOKS: Record<string, Hook> = {
  Init: { instead: 'runtime_init' },
  Init_thread: { instead: 'runtime_init_thread' },
  Finalize: { instead: 'runtime_finalize' },
  T_finalize: { after: 'runtime_note_tools_end()' },
  Abort: { before: 'checkpoint_before_end()' },
  Pcontrol: { after: 'section_control(level)' },
  Comm_get_attr: { instead: 'world_get_attr' },
  Attr_get: { instead: 'world_get_attr' },
  Comm_set_attr: { instead: 'callbacks_set_attr' },
  Attr_put: { instead: 'callbacks_set_attr' },
  Comm_delete_attr: { instead: 'callbacks_delete_attr' },
  Attr_delete: { instead: 'callbacks_delete_attr' },
  Comm_create_keyval: { instead: 'callbacks_create_keyval' },
  Keyval_create: { instead: 'callbacks_create_keyval' },
  Comm_create_errhandler: { instead: 'callbacks_create_errhandler' },
  Errhandler_create: { instead: 'callbacks_create_errhandler' },
  Group_from_session_pset: { after: 'world_reorder_group(newgroup)' },
  Comm_set_errhandler: { instead: 'world_set_errhandler' },
  Errhandler_set: { instead: 'world_set_errhandler' },
  Errhandler_get: { instead: 'PMPI_Comm_get_errhandler' },

  Cart_create: { instead: 'reorder_cart_create' },
  Cart_map: { instead: 'reorder_cart_map' },
  Graph_map: { after: 'move_note_map()' },
  Graph_create: { instead: 'reorder_graph_create' },
  Dist_graph_create: { instead: 'reorder_dist_graph_create' },
  Dist_graph_create_adjacent: { instead: 'reorder_dist_graph_create_adjacent' },
  Cart_sub: { after: 'record_topology(*newcomm, false, MPI_UNDEFINED), neighbourhood_attach(*newcomm)' },

  Send: send,
  Bsend: send,
  Ssend: send,
  Rsend: send,
  Sendrecv: { record: `record_send(call, ${SENT}, dest)` },
  Sendrecv_replace: send,
  Psend: { record: 'record_send(call, BLOCKS(buf, (MPI_Count)partitions * count, datatype), dest)' },
  Start: { after: 'counters_start(1, request), progress_start(1, request)' },
  Startall: { after: 'counters_start(count, array_of_requests), progress_start(count, array_of_requests)' },
  Request_free: { before: 'counters_forget(request), progress_forget(request)' },

  Put: oneSided({ put: ORIGIN }),
  Get: oneSided({ got: ORIGIN }),
  Accumulate: oneSided({ put: ORIGIN }),
  Get_accumulate: oneSided({
    put: `op == MPI_NO_OP ? NULL : ${ORIGIN}`,
    got: 'BLOCKS(result_addr, result_count, result_datatype)',
  }),
  Fetch_and_op: oneSided({
    put: 'op == MPI_NO_OP ? NULL : BLOCKS(origin_addr, 1, datatype)',
    got: 'BLOCKS(result_addr, 1, datatype)',
  }),
  Compare_and_swap: oneSided({ put: 'BLOCKS(origin_addr, 2, datatype)', got: 'BLOCKS(result_addr, 1, datatype)' }),

  Barrier: { record: 'record_barrier(call)' },
  Bcast: dense({
    serve: `dense_serve(call, BCAST, true, ${BROADCAST}, ${BROADCAST}, root)`,
    record: `record_bcast(call, ${BROADCAST}, root)`,
  }),
  Gather: dense({
    serve: `dense_serve(call, GATHER, true, ${SENT}, ${GOT}, root)`,
    record: `record_gather(call, "gather", ${SENT}, ${GOT}, root)`,
  }),
  Gatherv: dense({
    serve: `dense_serve(call, GATHER, false, ${SENT}, ${GATHERED}, root)`,
    record: `record_gather(call, "gatherv", ${SENT}, ${GATHERED}, root)`,
  }),
  Scatter: dense({
    serve: `dense_serve(call, SCATTER, true, ${SENT}, ${GOT}, root)`,
    record: `record_scatter(call, "scatter", ${SENT}, ${GOT}, root)`,
  }),
  Scatterv: dense({
    serve: `dense_serve(call, SCATTER, false, ${SCATTERED}, ${GOT}, root)`,
    record: `record_scatter(call, "scatterv", ${SCATTERED}, ${GOT}, root)`,
  }),
  Allgather: dense({
    serve: `dense_serve(call, ALLGATHER, true, ${SENT}, ${GOT}, 0)`,
    record: `record_allgather(call, "allgather", ${SENT}, ${GOT})`,
  }),
  Allgatherv: dense({
    serve: `dense_serve(call, ALLGATHER, false, ${SENT}, ${GATHERED}, 0)`,
    record: `record_allgather(call, "allgatherv", ${SENT}, ${GATHERED})`,
  }),
  Alltoall: dense({
    serve: `dense_serve(call, ALLTOALL, true, ${SENT}, ${GOT}, 0)`,
    record: `record_alltoall(call, "alltoall", ${SENT}, ${GOT})`,
  }),
  Alltoallv: dense({
    serve: `dense_serve(call, ALLTOALL, false, ${SENT_V}, ${GOT_V}, 0)`,
    record: `record_alltoall(call, "alltoallv", ${SENT_V}, ${GOT_V})`,
  }),
  Alltoallw: { record: `record_alltoall(call, "alltoallw", ${SENT_W}, ${GOT_W})` },
  Reduce: reduction('REDUCE', 'reduce', REDUCED, 'root'),
  Allreduce: reduction('ALLREDUCE', 'allreduce', REDUCED),
  Reduce_scatter: reduction('REDUCE_SCATTER', 'reduce-scatter', 'BLOCKS(sendbuf, recvcounts, datatype)'),
  Reduce_scatter_block: reduction('REDUCE_SCATTER', 'reduce-scatter', 'BLOCKS(sendbuf, recvcount, datatype)'),
  Scan: scan,
  Exscan: scan,

  Neighbor_allgather: {
    serve: `neighbourhood_serve(call, NEIGHBOR_ALLGATHER, true, ${SENT}, ${GOT})`,
    record: `record_neighbours(call, "allgather", ${SENT})`,
  },
  Neighbor_allgatherv: {
    serve: `neighbourhood_serve(call, NEIGHBOR_ALLGATHER, false, ${SENT}, ${GATHERED})`,
    record: `record_neighbours(call, "allgatherv", ${SENT})`,
  },
  Neighbor_alltoall: {
    serve: `neighbourhood_serve(call, NEIGHBOR_ALLTOALL, true, ${SENT}, ${GOT})`,
    record: `record_neighbours(call, "alltoall", ${SENT})`,
  },
  Neighbor_alltoallv: {
    serve: `neighbourhood_serve(call, NEIGHBOR_ALLTOALL, false, ${SENT_V}, ${GOT_V})`,
    record: `record_neighbours(call, "alltoallv", ${SENT_V})`,
  },
  Neighbor_alltoallw: {
    serve: `neighbourhood_serve(call, NEIGHBOR_ALLTOALL, false, ${SENT_W}, ${GOT_W})`,
    record: `record_neighbours(call, "alltoallw", ${SENT_W})`,
  },

  Wait: { instead: 'progress_wait' },
  Waitall: { instead: 'progress_waitall' },
  Waitany: { instead: 'progress_waitany' },
  Waitsome: { instead: 'progress_waitsome' },
  Test: progress,
  Testall: progressForMany,
  Testany: progressForMany,
  Testsome: progressForSome,
  Request_get_status: progress,
  Request_get_status_all: progressForMany,
  Request_get_status_any: progressForMany,
  Request_get_status_some: progressForSome,
};

/** All that the tables have for a function, with the arguments as its wrapper names them. */
export function hookOf(prototype: Prototype): Hook | undefined {
  const { name } = prototype;
  const hooks = [rowFor(HOOKS, name), PACK_HOOKS[name], TRACE_HOOKS[name]].filter((hook) => hook !== undefined);
  if (hooks.length === 0) return undefined;
  const all = (moment: 'before' | 'after'): string => hooks.flatMap((hook) => hook[moment] ?? []).join(', ');
  const merged: Hook = Object.assign({}, ...hooks, { before: all('before'), after: all('after') });
  return Object.fromEntries(Object.entries(merged).map(([moment, code]) => [moment, bindParameters(code, prototype)]));
}
