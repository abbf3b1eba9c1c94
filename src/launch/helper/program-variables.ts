import { readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ADAPTER_VARIABLES, AFFINITY_VARIABLES, OPENMP_VARIABLES } from '../../bind/variables.js';
import type { MpiLibrary } from '../../mpi/library.js';
import { lastValue } from '../../slurm/command-line.js';
import type { Program } from '../program.js';

/** Settings that choose adapters, rails or a transport that an adapter's name could contradict. */
const CHOOSES_ADAPTER = [
  /^UCX_(NET_DEVICES|TLS|MAX_\w+_RAILS)=/,
  /^(NCCL_IB_HCA|NVSHMEM_HCA_\w+|HCOLL_MAIN_IB|PSM3_NIC|MPICH_OFI_NIC_\w+)=/,
  /^MV[2P]_(IBA_HCA|NUM_HCAS|NUM_PORTS|DEFAULT_PORT|PROCESS_TO_RAIL_MAPPING|RAIL_SHARING_POLICY)=/,
  /^(MPIR_CVAR|MPICH|MVP)_CH4_OFI_(PREF_NIC|MAX_NICS)=/,
  /^FI_(PROVIDER|VERBS_IFACE|VERBS_DEVICE_NAME)=/,
  /^(OMPI_MCA_)?(btl_openib_if_(in|ex)clude|\w+_ucx_(devices|tls))=/,
];
const AVOIDS_UCX = /^(OMPI_MCA_)?pml=(\^.*ucx|(?!.*ucx)\w)/;
const PINS_RANKS = /^MV[2P]_(ENABLE_AFFINITY|CPU_MAPPING|CPU_BINDING_\w+)=/;

/** The variables that the helper may set: those that this program reads, and about which nobody else has decided. */
export function variablesFor(program: Program, mpi: MpiLibrary): string[] {
  const settings = settingsOf(program, mpi);
  const isSet = (pattern: RegExp): boolean => settings.some((setting) => pattern.test(setting));
  const leavesAdapter = CHOOSES_ADAPTER.some(isSet) || (mpi.name === 'openmpi' && isSet(AVOIDS_UCX));
  // Behind a wrapper there may be an MVAPICH that would pin the rank again, and a script that picks its own GPU.
  const reads = mpi.reads ?? (mpi.name === 'unknown' || mpi.name === 'mvapich' ? AFFINITY_VARIABLES : []);
  return [
    ...(mpi.isOpenMp ? OPENMP_VARIABLES : []),
    ...(isSet(PINS_RANKS) ? [] : AFFINITY_VARIABLES.filter((name) => reads.includes(name))),
    ...(leavesAdapter ? [] : ADAPTER_VARIABLES.filter((name) => reads.includes(name))),
  ];
}

/** As NAME=VALUE, from the environment, `--export` and the libraries' files. */
function settingsOf({ env, line }: Program, mpi: MpiLibrary): string[] {
  return [
    ...Object.entries(env).flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`)),
    ...(lastValue(line.options, 'export')?.split(',') ?? []),
    ...filesOf(env, mpi).flatMap((path) =>
      textOrNothing(path)
        .replace(/[ \t"']/g, '')
        .split('\n'),
    ),
  ];
}

function filesOf(env: NodeJS.ProcessEnv, { path, ucxPath }: MpiLibrary): string[] {
  const under = (folder: string | undefined, ...names: string[]): string[] =>
    folder ? names.map((name) => join(folder, name)) : [];
  const prefixOf = (library?: string): string | undefined => library && dirname(dirname(realPathOf(library)));
  const system = [
    'ucx/ucx.conf',
    'nccl.conf',
    'mvapich2.conf',
    'mvapich.conf',
    'mpich.conf',
    'openmpi-mca-params.conf',
  ];
  const named = ['NCCL_CONF_FILE', 'MV2_USER_CONFIG', 'MVP_USER_CONFIG', 'OMPI_MCA_mca_base_param_files'];
  return [
    ...['/', prefixOf(path), prefixOf(ucxPath)].flatMap((prefix) => under(prefix && join(prefix, 'etc'), ...system)),
    '/etc/openmpi/openmpi-mca-params.conf',
    ...under(env.HOME, 'ucx.conf', '.nccl.conf', '.mvapich2.conf', '.mvapich.conf', '.openmpi/mca-params.conf'),
    ...under(env.UCX_CONFIG_DIR, 'ucx.conf'),
    'ucx.conf',
    ...named.flatMap((name) => env[name]?.split(/[,:]/) ?? []),
  ];
}

function realPathOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

function textOrNothing(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    // What we cannot read, the program cannot either.
    return '';
  }
}
