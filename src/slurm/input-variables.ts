// srun reads most of its options from variables too, and a job passes its own on to its steps in the same way.
import { hasOption, type SlurmOption } from './command-line.js';
import { SRUN_OPTIONS } from './option-table.js';

/**
 * The variables that bear on an allocation or on the layout of a step, in the order in which srun reads them. The
 * option is the variable's own name unless one follows `=`. `@` gives the first release that reads it, and `!` the last.
 */
const TABLE = `
  ACCOUNT ACCTG_FREQ BURST_BUFFER=bb CLUSTERS CLUSTER_CONSTRAINT CONSOLIDATE_SEGMENTS@25.11 CONSTRAINT CORE_SPEC
  SRUN_CPUS_PER_TASK!23.02 CPUS_PER_TASK@23.11 CPU_FREQ_REQ=cpu-freq CPUS_PER_GPU DELAY_BOOT DEPENDENCY DISTRIBUTION EXACT
  EXCLUSIVE EXTERNAL_LAUNCHER@23.11 GPUS GPU_BIND GPU_FREQ GPUS_PER_NODE GPUS_PER_SOCKET GPUS_PER_TASK GRES GRES_FLAGS HINT
  JOB_NAME JOB_NUM_NODES=nodes MEM_PER_CPU MEM_PER_GPU MEM_PER_NODE=mem NCORES_PER_SOCKET=cores-per-socket NETWORK NO_KILL
  NPROCS=ntasks NTASKS NSOCKETS_PER_NODE=sockets-per-node NTASKS_PER_CORE@23.02 NTASKS_PER_NODE NTASKS_PER_GPU
  NTASKS_PER_TRES OOM_KILL_STEP@24.11 OVERCOMMIT OVERLAP PARTITION POWER!23.11 PROFILE QOS RESERVATION SIGNAL SPREAD_JOB
  SPREAD_SEGMENTS@25.11 SRUN_MULTI=multi-prog THREAD_SPEC THREADS_PER_CORE TIMELIMIT=time TRES_BIND@23.11
  TRES_PER_TASK@23.02 USE_MIN_NODES WCKEY SRUN_SEGMENT_SIZE=segment@25.11`;

const VARIABLES = [...TABLE.matchAll(/(\w+)(?:=([\w-]+))?(?:@([\d.]+))?(?:!([\d.]+))?/g)].map(
  ([, name, option, first = 0, last = 'Infinity']) => ({
    variable: name.startsWith('SRUN_') && name !== 'SRUN_MULTI' ? name : `SLURM_${name}`,
    name:
      option ??
      name
        .replace(/^SRUN_/, '')
        .toLowerCase()
        .replaceAll('_', '-'),
    releases: [Number(first), Number(last)],
  }),
);

/** A typed option also silences the variables of these others. */
const RIVALS: Record<string, string[]> = {
  mem: ['mem-per-cpu', 'mem-per-gpu'],
  'mem-per-cpu': ['mem', 'mem-per-gpu'],
  'mem-per-gpu': ['mem', 'mem-per-cpu'],
  'cpus-per-task': ['cpus-per-gpu'],
  'cpus-per-gpu': ['cpus-per-task'],
  'ntasks-per-node': ['tasks-per-node'],
  'gpus-per-node': ['gpus'],
  hint: ['threads-per-core', 'ntasks-per-core', 'extra-node-info'],
  'threads-per-core': ['hint'],
};

export const INPUT_VARIABLES = VARIABLES.map(({ variable }) => variable);

/** The typed options behind those that the variables stand for, as this release of srun would have them. */
export function withInputVariables(
  typed: readonly SlurmOption[],
  env: NodeJS.ProcessEnv,
  release: number,
): SlurmOption[] {
  const inherited = VARIABLES.flatMap(({ variable, name, releases: [first, last] }): SlurmOption[] => {
    const spec = SRUN_OPTIONS.find((option) => option.name === name);
    const text = env[variable];
    if (text === undefined || spec === undefined || release < first || release > last) return [];
    if (hasOption(typed, name, ...(RIVALS[name] ?? []))) return [];
    if (spec.value === 'none' && !/^(|yes|0*[1-9]\d*)$/i.test(text)) return [];
    const value = spec.value === 'none' || (spec.value === 'optional' && text === '') ? undefined : text;
    return [
      {
        name,
        value,
        scope: spec.scope,
        isKnown: true,
        variable,
        words: [`--${name}${value === undefined ? '' : `=${value}`}`],
      },
    ];
  });
  // Typed nodes and a count for each outrank an inherited total.
  const isRecounted =
    release >= 23.02 &&
    hasOption(typed, 'nodes') &&
    hasOption([...inherited, ...typed], 'ntasks-per-node', 'tasks-per-node');
  return [...inherited.filter(({ name }) => !(isRecounted && name === 'ntasks')), ...typed];
}
