import type { Hook } from './hook.js';

const left: Hook = { after: 'send_leave(count, datatype)' };
const sendrecvLeft: Hook = { after: 'send_leave(sendcount, sendtype)' };

/** For the packer, by each function's full name. */
export const PACK_HOOKS: Record<string, Hook> = {
  MPI_Pack: { instead: 'pack_Pack' },
  MPI_Pack_c: { instead: 'pack_Pack_c' },
  MPI_Unpack: { instead: 'pack_Unpack' },
  MPI_Unpack_c: { instead: 'pack_Unpack_c' },
  MPI_Sendrecv: { instead: 'pack_Sendrecv' },
  MPI_Sendrecv_c: { instead: 'pack_Sendrecv_c' },
  MPI_Send: { instead: 'pack_Send' },
  MPI_Send_c: { instead: 'pack_Send_c' },
  MPI_Bsend: { instead: 'pack_Bsend' },
  MPI_Bsend_c: { instead: 'pack_Bsend_c' },
  MPI_Ssend: { instead: 'pack_Ssend' },
  MPI_Ssend_c: { instead: 'pack_Ssend_c' },
  MPI_Rsend: { instead: 'pack_Rsend' },
  MPI_Rsend_c: { instead: 'pack_Rsend_c' },
  MPI_Isend: { instead: 'pack_Isend' },
  MPI_Isend_c: { instead: 'pack_Isend_c' },
  MPI_Ibsend: { instead: 'pack_Ibsend' },
  MPI_Ibsend_c: { instead: 'pack_Ibsend_c' },
  MPI_Issend: { instead: 'pack_Issend' },
  MPI_Issend_c: { instead: 'pack_Issend_c' },
  MPI_Irsend: { instead: 'pack_Irsend' },
  MPI_Irsend_c: { instead: 'pack_Irsend_c' },

  // A packed copy is freed by whichever call ends its request. The waits go on to those of `schedule/progress.h`.
  MPI_Request_free: { instead: 'pack_Request_free' },
  MPI_Wait: { instead: 'pack_Wait' },
  MPI_Waitall: { instead: 'pack_Waitall' },
  MPI_Waitany: { instead: 'pack_Waitany' },
  MPI_Waitsome: { instead: 'pack_Waitsome' },
  MPI_Test: { instead: 'pack_Test' },
  MPI_Testall: { instead: 'pack_Testall' },
  MPI_Testany: { instead: 'pack_Testany' },
  MPI_Testsome: { instead: 'pack_Testsome' },

  MPI_Isendrecv: sendrecvLeft,
  MPI_Isendrecv_c: sendrecvLeft,
  MPI_Sendrecv_replace: left,
  MPI_Sendrecv_replace_c: left,
  MPI_Isendrecv_replace: left,
  MPI_Isendrecv_replace_c: left,
  MPI_Send_init: left,
  MPI_Send_init_c: left,
  MPI_Bsend_init: left,
  MPI_Bsend_init_c: left,
  MPI_Ssend_init: left,
  MPI_Ssend_init_c: left,
  MPI_Rsend_init: left,
  MPI_Rsend_init_c: left,
  MPI_Psend_init: left,
};
