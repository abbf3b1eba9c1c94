/** Who gets an option when splace makes the allocation: salloc, srun, or each. */
export type Scope = 'allocation' | 'step' | 'both';

export interface OptionSpec {
  name: string;
  letter?: string;
  value: 'none' | 'required' | 'optional';
  scope: Scope;
}

/** srun's options from Slurm 22.05 on. `name/x` has the letter x, `=` marks a value and `?` an optional one. */
const OPTIONS: Record<Scope, string> = {
  allocation: `
    account/A= bb= bbf= begin/b= cluster-constraint= clusters/M= comment= consolidate-segments constraint/C= contiguous
    core-spec/S= cores-per-socket= deadline= delay-boot= dependency/d= exclude/x= exclusive? extra= extra-node-info/B=
    hold/H licenses/L= mail-type= mail-user= mcs-label= mincpus= nice? nodefile/F= nodelist/w= oversubscribe/s
    partition/p= power= prefer= priority= qos/q= reboot reservation= resources= segment= signal= sockets-per-node=
    spread-job spread-segments stepmgr switches= thread-spec= time/t= time-min= tmp= use-min-nodes wckey= x11?`,
  step: `
    accel-bind= bcast? bcast-exclude= chdir/D= compress? container= container-id= context= cpu-bind= cpu_bind=
    debugger-test disable-status/X epilog= error/e= exact export= external-launcher gid= gpu-bind= het-group= input/i=
    interactive jobid= kill-on-bad-exit/K? label/l mem-bind= mpi= msg-timeout= multi-prog no-allocate/Z open-mode=
    output/o= overlap? pack-group= preserve-env/E prolog= propagate? pty? quit-on-interrupt relative/r= resv-ports?
    send-libs? slurmd-debug= task-epilog= task-prolog= test-only threads/T= tres-bind= uid= unbuffered/u usage version/V
    wait/W= wait-for-children whole`,
  both: `
    acctg-freq= cpu-freq= cpus-per-gpu= cpus-per-task/c= distribution/m= gpu-freq= gpus/G= gpus-per-node=
    gpus-per-socket= gpus-per-task= gres= gres-flags= hint= immediate/I? job-name/J= mem= mem-per-cpu= mem-per-gpu=
    network= no-kill/k? nodes/N= ntasks/n= ntasks-per-core= ntasks-per-gpu= ntasks-per-node= ntasks-per-socket=
    ntasks-per-tres= oom-kill-step? overcommit/O profile= quiet/Q tasks-per-node= threads-per-core= tres-per-task=
    verbose/v`,
};

export const SRUN_OPTIONS: OptionSpec[] = Object.entries(OPTIONS).flatMap(([scope, table]) =>
  [...table.matchAll(/([\w-]+)(?:\/(\w))?([=?]?)/g)].map(
    ([, name, letter, mark]): OptionSpec => ({
      name,
      letter,
      value: mark === '' ? 'none' : mark === '=' ? 'required' : 'optional',
      scope: scope as Scope,
    }),
  ),
);

/** srun reads these as `SLURM_*`, and salloc as `SALLOC_*`. */
export const ALLOCATION_VARIABLES = `
  ACCOUNT ACCTG_FREQ BURST_BUFFER CLUSTER_CONSTRAINT CONSTRAINT CORE_SPEC CPUS_PER_GPU DELAY_BOOT EXCLUSIVE GPUS
  GPUS_PER_NODE GPUS_PER_SOCKET GPUS_PER_TASK GRES GRES_FLAGS IMMEDIATE MEM_PER_CPU MEM_PER_GPU MEM_PER_NODE NETWORK
  NO_KILL OVERCOMMIT PARTITION PROFILE QOS REQ_SWITCH RESERVATION SIGNAL SPREAD_JOB THREAD_SPEC THREADS_PER_CORE TIMELIMIT
  USE_MIN_NODES WAIT4SWITCH WCKEY`
  .trim()
  .split(/\s+/);
