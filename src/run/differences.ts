/** A way in which a job under `splace run` may differ from the same line under srun. */
export interface Difference {
  what: string;
  /** How to have it as under srun. */
  turnOff: string;
  /** The variables of a task in which it shows. */
  variables?: RegExp;
}

/** There are no others. A test holds real jobs against this list, and the manual too. */
export const DIFFERENCES = {
  ranks: {
    what: 'which rank runs on which node',
    turnOff: '`--mapper block`',
    variables: /^(SLURM_PROCID|SLURM_GTIDS|PMI_RANK)$/,
  },
  nodes: {
    what: 'which nodes a new job gets, for which it may wait a few seconds, and which of them a smaller step takes',
    turnOff: '`--strategy none`, and `-w` for the step',
    variables: /^(SLURM_\w*NODELIST|SLURMD_NODENAME|SLURM_TOPOLOGY_ADDR|HOSTNAME)$/,
  },
  cpus: {
    what: "which of the step's CPUs a task has; tasks that would have shared a node's CPUs each get a part",
    turnOff: '`--binder none`',
    variables: /^(OMP_(NUM_THREADS|PLACES|PROC_BIND)|MV[2P]_ENABLE_AFFINITY)$/,
  },
  gpus: {
    what: "which of the step's GPUs a task sees, and its adapter; tasks that would have seen the same GPUs each see a part",
    turnOff: '`--binder none`',
    variables:
      /^((CUDA|ROCR|HIP)_VISIBLE_DEVICES|GPU_DEVICE_ORDINAL|ZE_AFFINITY_MASK|CUDA_DEVICE_ORDER|SLURM_STEP_GPUS|UCX_NET_DEVICES|MV[2P]_IBA_HCA|MPIR_CVAR_CH4_OFI_PREF_NIC)$/,
  },
  mpi: {
    what: 'an MPI program gets the `--mpi` that it needs, and a nested step does not inherit the outer CPU masks',
    turnOff: 'give `--mpi` or `--cpu-bind`',
  },
  rankOrder: {
    what: "under [Cray's MPI](#crays-mpi) a task's MPI rank is not its `SLURM_PROCID`",
    turnOff: '`--apply launcher`',
    variables: /^MPICH_RANK_REORDER_(METHOD|FILE)$/,
  },
  training: {
    what: "a [training job](training.md) finds its node's planned rank and its master in variables, and a c10d rendezvous of fixed size is made static",
    turnOff: '`--framework mpi --mapper block --binder none`',
  },
  firstLaunch: {
    what: "the first launch on a new kind of node runs two short steps before yours, which raises your step's number",
    turnOff: 'launch anything there once',
  },
  range: {
    what: 'a range of nodes with `--ntasks-per-node` runs on Slurm 24.11, where srun refuses its own step or waits for ever',
    turnOff: 'use `srun`',
  },
  recording: {
    what: 'a recorded rank has one more thread, which mostly sleeps; in its first 4 seconds, an abort or an early exit is up to 0.6 seconds late',
    turnOff: 'give neither `--record` nor `--pattern auto`',
  },
  tuning: {
    what: 'where a pattern names collectives, which of its own algorithms the MPI library takes for them',
    turnOff: '`--algorithm library`',
    variables: /^(OMPI_MCA_coll_tuned_\w+|MPIR_CVAR_COLL_SELECTION_TUNING_JSON_FILE)$/,
  },
  messages: {
    what: 'lines on stderr that start with `splace:`; a refusal that splace could not foresee is printed twice',
    turnOff: '`--quiet`',
  },
  variables: {
    what: "under `--bcast`, in a container without a shell, and where a job that splace allocated runs as plain srun, Slurm's variables describe the line that really ran",
    turnOff: 'use `srun`',
    variables: /^SLURM_(DISTRIBUTION|HOSTFILE|JOB_GROUP|TASKS_PER_NODE|SCRIPT_CONTEXT|JOB_CPUS_PER_NODE_PACK_GROUP_0)$/,
  },
} satisfies Record<string, Difference>;
