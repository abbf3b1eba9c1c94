// Programs that run as one task for each GPU. They are known by their script, and find their rank in Slurm's variables.
import { basename } from 'node:path';
import type { Call } from './calls.js';
import type { Framework, Reading } from './framework.js';
import { patternIn } from './model-options.js';

const USES_MPI = /\b(mpi4py|mpi4jax|horovod)\b|["']mpi["']/;
/** A call outside any function or condition cannot do without these variables, so giving them changes no job that ran. */
const ALWAYS_JOINS = /^[\w.]*init_process_group\(/m;
const TORCH_VARIABLES: Reading['variables'] = {
  RANK: 'rank',
  WORLD_SIZE: 'tasks',
  LOCAL_RANK: 'localRank',
  LOCAL_WORLD_SIZE: 'tasksPerNode',
  MASTER_ADDR: 'address',
  MASTER_PORT: 'port',
};

/** These take the first host of the step for their master. */
const BY_SLURM: Reading = { workers: 1, isPerNode: false, hasOwnMaster: true, variables: {} };

export const lightning = knownBy(/^\s*(import|from) +([\w. ]+, *)*(pytorch_)?lightning\b/m);
export const jax = knownBy(/\bjax\.distributed\.initialize\(/);

export const pytorch: Framework = {
  findIn: (call) =>
    indexOfScript(call, (text) => /\binit_process_group\(/.test(text) || patternIn(call.words) !== undefined),
  read(env, call, start = 0) {
    if (call && !ALWAYS_JOINS.test(call.textOf(call.words[start - 1].value))) return BY_SLURM;
    const variables = Object.fromEntries(Object.entries(TORCH_VARIABLES).filter(([name]) => env[name] === undefined));
    // The script may well name the first host itself.
    return { ...BY_SLURM, variables };
  },
};

function knownBy(mark: RegExp): Framework {
  return { findIn: (call) => indexOfScript(call, (text) => mark.test(text)), read: () => BY_SLURM };
}

/** The index after a Python script or module that passes the test and does not use MPI, or -1. */
function indexOfScript(call: Call, isTraining: (text: string) => boolean): number {
  const words = call.words.map(({ value }) => value);
  const python = words.findIndex((word) => /^python[\d.]*$/.test(basename(word)));
  const index = words.findIndex((word, at) =>
    python < 0 ? at === 0 && word.endsWith('.py') : at > python && !word.startsWith('-'),
  );
  const text = index < 0 ? undefined : call.textOf(words[index]);
  return text !== undefined && isTraining(text) && !USES_MPI.test(text + words[index]) ? index + 1 : -1;
}
