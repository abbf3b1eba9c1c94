/** Who gets an option when splace makes the allocation: salloc, srun, or each. */
export type Scope = 'allocation' | 'step' | 'both';

export interface OptionSpec {
  name: string;
  letter?: string;
  value: 'none' | 'required' | 'optional';
  scope: Scope;
  /** The site's srun has it and this table does not, so nothing is known of what it does. */
  isNew?: true;
}

/** srun's options from Slurm 22.05 on. `name/x` has the letter x, `=` marks a value and `?` an optional one. */
const OPTIONS: Record<Scope, string> = {
  allocation: `
    account/A= bb= bbf= begin/b= cluster= cluster-constraint= clusters/M= comment= consolidate-segments constraint/C=
    contiguous core-spec/S= cores-per-socket= deadline= delay-boot= dependency/d= exclude/x= exclusive? extra=
    extra-node-info/B= hold/H licenses/L= mail-type= mail-user= mcs-label= mem= mem-per-cpu= mincpus= nice?
    nodefile/F= nodelist/w= oversubscribe/s partition/p= power= prefer= priority= qos/q= reboot reservation=
    resources= segment= signal= sockets-per-node= spread-job spread-segments stepmgr switches= thread-spec= time/t=
    time-min= tmp= use-min-nodes wckey= x11?`,
  step: `
    accel-bind= async autocomplete= bcast? bcast-exclude= chdir/D= compress? container= container-id= container-type=
    context= cpu-bind= cpu_bind= debugger-test disable-status/X epilog= error/e= exact export= external-launcher? gid=
    gpu-bind= het-group= ignore-signals= input/i= interactive jobid= kill-on-bad-exit/K? label/l mem-bind= mpi=
    msg-timeout= multi-prog no-allocate/Z open-mode= output/o= overlap? pack-group= parsable preserve-env/E prolog=
    propagate? pty? quit-on-interrupt relative/r= resv-ports? send-libs? slurmd-debug= task-epilog= task-prolog=
    test-only threads/T= treewidth= tres-bind= uid= unbuffered/u usage version/V wait/W= wait-for-children whole`,
  both: `
    acctg-freq= cpu-freq= cpus-per-gpu= cpus-per-task/c= distribution/m= gpu-freq= gpus/G= gpus-per-node=
    gpus-per-socket= gpus-per-task= gres= gres-flags= hint= immediate/I? job-name/J= mem-per-gpu= mem-update= network=
    no-kill/k? nodes/N= ntasks/n= ntasks-per-core= ntasks-per-gpu= ntasks-per-node= ntasks-per-socket=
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
