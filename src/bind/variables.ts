/** The variables that a program gets only where it is known, or likely, to read them. */
export const OPENMP_VARIABLES = ['OMP_NUM_THREADS', 'OMP_PLACES', 'OMP_PROC_BIND'];
export const AFFINITY_VARIABLES = ['MV2_ENABLE_AFFINITY', 'MVP_ENABLE_AFFINITY'];
/** It takes the adapter's place in libfabric's list, and not its name. */
export const OFI_VARIABLE = 'MPIR_CVAR_CH4_OFI_PREF_NIC';
/** NCCL_IB_HCA is not among them: it must not differ between the ranks of a node, and it overrides the site's file. */
export const ADAPTER_VARIABLES = ['UCX_NET_DEVICES', 'MV2_IBA_HCA', 'MVP_IBA_HCA', OFI_VARIABLE];

/** A plan for no particular program takes it that adapters can be set. */
export function setsAdapters(variables: readonly string[] = ADAPTER_VARIABLES): boolean {
  return variables.some((name) => ADAPTER_VARIABLES.includes(name));
}
