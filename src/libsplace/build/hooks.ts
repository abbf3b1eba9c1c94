import type { Hook } from './hook.js';
import { PACK_HOOKS } from './pack-hooks.js';
import { TRACE_HOOKS } from './trace-hooks.js';

const blocks = (buffer: number, counts: number | string, types: number): string =>
  `BLOCKS(a${buffer}, ${typeof counts === 'number' ? `a${counts}` : counts}, a${types})`;
const first = blocks(0, 1, 2);
const reduction = (name: string, root = '0'): Hook => ({
  record: `record_reduction(call, "${name}", ${blocks(0, 2, 3)}, a1, ${root})`,
});
const blocksAt = (buffer: number): string => `BLOCKS_AT(a${buffer}, a${buffer + 1}, a${buffer + 2}, a${buffer + 3})`;
const neighbours = (name: string, sent: string, got: string): Hook => ({
  serve: `neighbourhood_serve(call, NEIGHBOR_${name.replace(/[vw]$/, '').toUpperCase()}, ${!/[vw]$/.test(name)}, ${sent}, ${got})`,
  record: `record_neighbours(call, "${name}", ${sent})`,
});
const dense = (name: string, sent: string, got: string, root?: string): Hook => {
  const family = name.replace(/v$/, '');
  return {
    serve: `dense_serve(call, ${family.toUpperCase()}, ${name === family}, ${sent}, ${got}, ${root ?? 0})`,
    after: 'dense_finish(call.comm)',
    record: `record_${family}(call, "${name}", ${[sent, got, root ?? []].flat().join(', ')})`,
  };
};
const progress: Hook = { before: 'progress_make()' };
const oneSided = (window: number, target: number, put: string, got: string): Hook => ({
  record: `record_one_sided(a${window}, a${target}, ${put}, ${got})`,
});
const send: Hook = { record: `record_send(call, ${first}, a3)` };

/** A name also serves its nonblocking (`I…`), request (`R…`), persistent (`…_init`) and large (`…_c`) forms. */
const HOOKS: Record<string, Hook> = {
  Init: { instead: 'runtime_init' },
  Init_thread: { instead: 'runtime_init_thread' },
  Finalize: { instead: 'runtime_finalize' },
  Pcontrol: { after: 'section_control(a0)' },
  Comm_get_attr: { instead: 'world_get_attr' },
  Attr_get: { instead: 'world_get_attr' },
  Comm_set_errhandler: { instead: 'world_set_errhandler' },
  Errhandler_set: { instead: 'world_set_errhandler' },

  Cart_create: { instead: 'reorder_cart_create' },
  Graph_create: { instead: 'reorder_graph_create' },
  Dist_graph_create: { instead: 'reorder_dist_graph_create' },
  Dist_graph_create_adjacent: { instead: 'reorder_dist_graph_create_adjacent' },
  Cart_sub: { after: 'record_topology(*a2, false, MPI_UNDEFINED), neighbourhood_attach(*a2)' },

  Send: send,
  Bsend: send,
  Ssend: send,
  Rsend: send,
  Sendrecv: send,
  Sendrecv_replace: send,
  Psend: { record: `record_send(call, ${blocks(0, '(MPI_Count)a1 * a2', 3)}, a4)` },
  Start: { after: 'counters_start(1, a0), progress_start(1, a0)' },
  Startall: { after: 'counters_start(a0, a1), progress_start(a0, a1)' },
  Request_free: { before: 'counters_forget(a0), progress_forget(a0)' },

  Put: oneSided(7, 3, first, 'NULL'),
  Get: oneSided(7, 3, 'NULL', first),
  Accumulate: oneSided(8, 3, first, 'NULL'),
  Get_accumulate: oneSided(11, 6, `a10 == MPI_NO_OP ? NULL : ${first}`, blocks(3, 4, 5)),
  Fetch_and_op: oneSided(6, 3, `a5 == MPI_NO_OP ? NULL : ${blocks(0, '1', 2)}`, blocks(1, '1', 2)),
  Compare_and_swap: oneSided(6, 4, blocks(0, '2', 3), blocks(2, '1', 3)),

  Barrier: { record: 'record_barrier(call)' },
  Bcast: { ...dense('bcast', first, first, 'a3'), record: `record_bcast(call, ${first}, a3)` },
  Gather: dense('gather', first, blocks(3, 4, 5), 'a6'),
  Gatherv: dense('gatherv', first, blocksAt(3), 'a7'),
  Scatter: dense('scatter', first, blocks(3, 4, 5), 'a6'),
  Scatterv: dense('scatterv', blocksAt(0), blocks(4, 5, 6), 'a7'),
  Allgather: dense('allgather', first, blocks(3, 4, 5)),
  Allgatherv: dense('allgatherv', first, blocksAt(3)),
  Alltoall: dense('alltoall', first, blocks(3, 4, 5)),
  Alltoallv: dense('alltoallv', blocksAt(0), blocksAt(4)),
  Alltoallw: { record: `record_alltoall(call, "alltoallw", ${blocksAt(0)}, ${blocksAt(4)})` },
  Reduce: reduction('reduce', 'a5'),
  Allreduce: reduction('allreduce'),
  Reduce_scatter: reduction('reduce-scatter'),
  Reduce_scatter_block: reduction('reduce-scatter'),
  Scan: reduction('scan'),
  Exscan: reduction('scan'),

  Neighbor_allgather: neighbours('allgather', first, blocks(3, 4, 5)),
  Neighbor_allgatherv: neighbours('allgatherv', first, blocksAt(3)),
  Neighbor_alltoall: neighbours('alltoall', first, blocks(3, 4, 5)),
  Neighbor_alltoallv: neighbours('alltoallv', blocksAt(0), blocksAt(4)),
  Neighbor_alltoallw: neighbours('alltoallw', blocksAt(0), blocksAt(4)),

  Wait: { instead: 'progress_wait' },
  Waitall: { instead: 'progress_waitall' },
  Waitany: { instead: 'progress_waitany' },
  Waitsome: { instead: 'progress_waitsome' },
  Test: progress,
  Testall: progress,
  Testany: progress,
  Testsome: progress,
  Request_get_status: progress,
  Request_get_status_all: progress,
  Request_get_status_any: progress,
  Request_get_status_some: progress,
};

export function hookOf(functionName: string): Hook | undefined {
  const plain = functionName.replace(/^MPIX?_|(_init)?(_c)?$/g, '');
  const family = HOOKS[plain] ?? HOOKS[plain.replace(/^[IR](.)/, (_, letter: string) => letter.toUpperCase())];
  const hooks = [family, PACK_HOOKS[functionName], TRACE_HOOKS[functionName]].filter(Boolean);
  const all = (moment: 'before' | 'after'): string => hooks.flatMap((hook) => hook[moment] ?? []).join(', ');
  return hooks.length === 0 ? undefined : Object.assign({}, ...hooks, { before: all('before'), after: all('after') });
}
