import type { Hook } from './hook.js';

const withLargeForms = (names: string[]): string[] => names.flatMap((name) => [name, `${name}_c`]);

const SENDS = ['Send', 'Bsend', 'Ssend', 'Rsend'];
const SERVED = ['Pack', 'Unpack', 'Sendrecv', ...SENDS, ...SENDS.map((name) => `I${name.toLowerCase()}`)];
/** A packed copy is freed by whichever call ends its request. The waits go on to those of `schedule/progress.h`. */
const ENDINGS = ['Request_free', ...['', 'all', 'any', 'some'].flatMap((kind) => [`Wait${kind}`, `Test${kind}`])];
const LEFT = ['Sendrecv_replace', 'Isendrecv', 'Isendrecv_replace', ...SENDS.map((name) => `${name}_init`)];

/** For the packer, by each function's full name. */
export const PACK_HOOKS: Record<string, Hook> = Object.fromEntries([
  ...[...withLargeForms(SERVED), ...ENDINGS].map((name) => [`MPI_${name}`, { instead: `pack_${name}` }]),
  ...withLargeForms(LEFT).map((name) => [`MPI_${name}`, { after: 'send_leave(a1, a2)' }]),
  ['MPI_Psend_init', { after: 'send_leave(a2, a3)' }],
]);
