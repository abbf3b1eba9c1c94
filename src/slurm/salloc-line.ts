// Has salloc ask for the job that srun would have asked for. The two read different variables, and export different ones.
import { basename } from 'node:path';
import { hasOption, type SlurmOption, wordsOf } from './command-line.js';
import { INPUT_VARIABLES } from './input-variables.js';

/** srun's variables that stand for part of an option, or whose clashes with a typed option salloc must settle itself. */
const TWINS = ['REQ_SWITCH', 'WAIT4SWITCH', 'TRES_PER_TASK'];
/** The inputs of srun that name the job, and do not shape its steps. */
const NAMING = ['SLURM_JOB_NAME', 'SLURM_JOB_NUM_NODES'];

/** `options` include those that srun's variables stand for. */
export function sallocWords(options: readonly SlurmOption[], program: string): string[] {
  const isTwin = ({ variable }: SlurmOption): boolean => TWINS.some((name) => variable === `SLURM_${name}`);
  // Quieted, salloc would not tell us the id of a job that waits.
  const asked = options.filter((option) => option.scope !== 'step' && option.name !== 'quiet' && !isTwin(option));
  // srun names a job after its program, and salloc would name it after our holder.
  return [...wordsOf(asked), ...(hasOption(options, 'job-name') ? [] : [`--job-name=${basename(program)}`])];
}

/** Changes to the environment, after which salloc reads no variable that srun would not. */
export function sallocVariables(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const own = Object.keys(env).filter((name) => name.startsWith('SALLOC_'));
  return Object.fromEntries([
    ...own.map((name) => [name, undefined]),
    ...TWINS.map((name) => [`SALLOC_${name}`, env[`SLURM_${name}`]]),
    // The cli_filter hook is not to choose nodes as well.
    ['SPLACE_PLACED', '1'],
  ]);
}

/** Those of salloc's exports that a job of srun's would have too. The step is given its options again, as under srun. */
export function jobVariables(exported: NodeJS.ProcessEnv, env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const isOfJob = ([name, value]: [string, string | undefined]): boolean =>
    value !== env[name] &&
    value !== '(null)' &&
    (NAMING.includes(name) || !INPUT_VARIABLES.includes(name)) &&
    !/^(_|PWD|OLDPWD|SHLVL|SPLACE_PLACED|SALLOC_\w+|SLURM_(MEM_BIND|DIST_|NTASKS_PER_|NNODES)\w*|(I_MPI_)?HYDRA_\w+|(OMPI|PRTE)_MCA_plm_slurm_args)$/.test(
      name,
    );
  return Object.fromEntries(Object.entries(exported).filter(isOfJob));
}
