import { stringsWith } from '../../mpi/embedded-strings.js';
import type { Installation } from '../installation.js';
import type { SelectionTree } from '../tuning.js';

const TREE = '{"collective=bcast"';
/** It came with version 4.1. */
const RING = 'algorithm=MPIR_Allreduce_intra_ring';
const CONFIGURATION = '.conf\0';

const PREFIX = '(MPIR_CVAR|MPIR_PARAM|MPICH|MVP)';
const COLLECTIVE = '(BCAST|GATHER|SCATTER|ALLGATHER|ALLTOALL|ALLREDUCE|REDUCE)';
const CHOICES = new RegExp(
  `^${PREFIX}_(${COLLECTIVE}_\\w+|\\w*COLL_SELECTION\\w*|DEVICE_COLLECTIVES|\\w*(HCOLL|UCC|SHARP)\\w*|NOLOCAL|NO_LOCAL|NUM_CLIQUES|ODD_EVEN_CLIQUES)$`,
);

/** `binary` is the library, or a program that has it linked in. Nothing unless it is MPICH 4 or MVAPICH 4 on the ch4 device. */
export async function inspectMpich(binary: string): Promise<Installation | undefined> {
  const strings = await stringsWith(binary, [TREE, RING, CONFIGURATION]);
  const trees = strings.filter((text) => text.startsWith(TREE));
  const tree = treeIn(trees.find((text) => text.includes('"algorithm=MPIR_Bcast_intra_binomial"')));
  if (tree === undefined || !trees.some((text) => text.includes('"composition=MPIDI_Bcast_intra_composition_alpha"')))
    return undefined;
  return {
    library: { tuner: strings.includes(RING) ? 'mpich-4.1' : 'mpich-4.0', tree },
    choices: CHOICES,
    files: strings.filter((text) => /^\/\S*(mpi|mvapich)\S*\.conf$/i.test(text)),
  };
}

function treeIn(text?: string): SelectionTree | undefined {
  try {
    return text === undefined ? undefined : JSON.parse(text);
  } catch {
    // Some other program's text may begin alike.
    return undefined;
  }
}
