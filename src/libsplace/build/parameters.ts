import type { Prototype } from './prototypes.js';

const SEND = 'buf count datatype dest tag comm';
const EVEN = 'sendbuf sendcount sendtype recvbuf recvcount recvtype';
const UNEVEN_RECEIVE = 'sendbuf sendcount sendtype recvbuf recvcounts displs recvtype';
const UNEVEN = 'sendbuf sendcounts sdispls sendtype recvbuf recvcounts rdispls recvtype';
const TYPED = 'sendbuf sendcounts sdispls sendtypes recvbuf recvcounts rdispls recvtypes';
const REDUCTION = 'sendbuf recvbuf count datatype op';
const ORIGIN = 'origin_addr origin_count origin_datatype';
const TARGET = 'target_rank target_disp target_count target_datatype';

/** The MPI standard's names for the leading parameters of the calls with hooks. A header need not name them so, or at all. */
const PARAMETERS: Record<string, string> = {
  Pcontrol: 'level',

  Send: SEND,
  Bsend: SEND,
  Ssend: SEND,
  Rsend: SEND,
  Recv: 'buf count datatype source tag comm',
  Sendrecv: 'sendbuf sendcount sendtype dest sendtag recvbuf recvcount recvtype source recvtag comm',
  Sendrecv_replace: 'buf count datatype dest sendtag source recvtag comm',
  Psend: 'buf partitions count datatype dest tag comm',
  Precv: 'buf partitions count datatype source tag comm',
  Probe: 'source tag comm',
  Iprobe: 'source tag comm flag',
  Mprobe: 'source tag comm message',
  Improbe: 'source tag comm flag message',
  Startall: 'count array_of_requests',
  Testall: 'count',
  Testany: 'count',
  Testsome: 'incount',
  Request_get_status_all: 'count',
  Request_get_status_any: 'count',
  Request_get_status_some: 'incount',

  Put: `${ORIGIN} ${TARGET} win`,
  Get: `${ORIGIN} ${TARGET} win`,
  Accumulate: `${ORIGIN} ${TARGET} op win`,
  Get_accumulate: `${ORIGIN} result_addr result_count result_datatype ${TARGET} op win`,
  Fetch_and_op: 'origin_addr result_addr datatype target_rank target_disp op win',
  Compare_and_swap: 'origin_addr compare_addr result_addr datatype target_rank target_disp win',

  Barrier: 'comm',
  Bcast: 'buffer count datatype root comm',
  Gather: `${EVEN} root comm`,
  Gatherv: `${UNEVEN_RECEIVE} root comm`,
  Scatter: `${EVEN} root comm`,
  Scatterv: 'sendbuf sendcounts displs sendtype recvbuf recvcount recvtype root comm',
  Allgather: `${EVEN} comm`,
  Allgatherv: `${UNEVEN_RECEIVE} comm`,
  Alltoall: `${EVEN} comm`,
  Alltoallv: `${UNEVEN} comm`,
  Alltoallw: `${TYPED} comm`,
  Reduce: `${REDUCTION} root comm`,
  Allreduce: `${REDUCTION} comm`,
  Reduce_scatter: 'sendbuf recvbuf recvcounts datatype op comm',
  Reduce_scatter_block: 'sendbuf recvbuf recvcount datatype op comm',
  Scan: `${REDUCTION} comm`,
  Exscan: `${REDUCTION} comm`,
  Neighbor_allgather: `${EVEN} comm`,
  Neighbor_allgatherv: `${UNEVEN_RECEIVE} comm`,
  Neighbor_alltoall: `${EVEN} comm`,
  Neighbor_alltoallv: `${UNEVEN} comm`,
  Neighbor_alltoallw: `${TYPED} comm`,

  Group_from_session_pset: 'session pset_name newgroup',
  Comm_dup: 'comm newcomm',
  Comm_idup: 'comm newcomm',
  Comm_dup_with_info: 'comm info newcomm',
  Comm_idup_with_info: 'comm info newcomm',
  Comm_create: 'comm group newcomm',
  Comm_create_group: 'comm group tag newcomm',
  Comm_create_from_group: 'group stringtag info errhandler newcomm',
  Comm_split: 'comm color key newcomm',
  Comm_split_type: 'comm split_type key info newcomm',
  Comm_accept: 'port_name info root comm newcomm',
  Comm_connect: 'port_name info root comm newcomm',
  Comm_free: 'comm',
  Comm_disconnect: 'comm',
  Cart_create: 'comm_old ndims dims periods reorder comm_cart',
  Cart_sub: 'comm remain_dims newcomm',
  Graph_create: 'comm_old nnodes index edges reorder comm_graph',
  Dist_graph_create: 'comm_old n sources degrees destinations weights info reorder comm_dist_graph',
  Dist_graph_create_adjacent:
    'comm_old indegree sources sourceweights outdegree destinations destweights info reorder comm_dist_graph',
  Intercomm_merge: 'intercomm high newintracomm',
  Intercomm_create: 'local_comm local_leader peer_comm remote_leader tag newintercomm',
  Intercomm_create_from_groups:
    'local_group local_leader remote_group remote_leader stringtag info errhandler newintercomm',
};

/** A row also serves its nonblocking (`I…`), request (`R…`), persistent (`…_init`) and large (`…_c`) forms. */
export function rowFor<Row>(table: Record<string, Row>, functionName: string): Row | undefined {
  const plain = functionName.replace(/^MPIX?_|(_init)?(_c)?$/g, '');
  return table[plain] ?? table[plain.replace(/^[IR](.)/, (_, letter: string) => letter.toUpperCase())];
}

export function parameterNames(functionName: string): string[] {
  return rowFor(PARAMETERS, functionName)?.split(' ') ?? [];
}

/** Gives a hook's C the wrapper's own names, `a0`, `a1` and so on. In every form of a call, `request` comes last. */
export function bindParameters(code: string, { name, parameters }: Prototype): string {
  const names = parameterNames(name);
  // Strings and members are matched only to pass over them.
  return code.replace(/"[^"]*"|\.?\w+/g, (word) => {
    const position = word === 'request' ? parameters.length - 1 : names.indexOf(word);
    return position < 0 ? word : `a${position}`;
  });
}
