import { formatCpuList } from '../hardware/cpu-list.js';
import { describeHosts } from '../input/hostlist.js';
import { hostsOf, type Plan } from '../plan/plan.js';
import { allocationIn } from '../slurm/allocation.js';
import { type Finding, gap, ok, option } from './finding.js';
import type { SlurmSite } from './slurm.js';
import { runTrialStep, type Trial, type TrialOptions } from './trial-step.js';

const SEE_IT = 'splace run -N2 --ntasks-per-node=2 --mapper cyclic --show-binding hostname';

/** Proves that a job is placed and bound here, by running one. */
export async function examineLaunch(options: TrialOptions, site: SlurmSite): Promise<Finding[]> {
  if ((allocationIn(options.env)?.hosts ?? site.hosts).length > 1) return judgeTrial(await runTrialStep(options));
  return [option('launch', 'there is only one node', 'placing is not tried', 'salloc -N2 splace doctor')];
}

export function judgeTrial(trial: Trial): Finding[] {
  const { plan, ranks, messages, exitCode } = trial;
  const plain = messages.find((line) => line.includes('runs as plain srun'));
  if (plain) return [gap('launch', `the test step was not placed: ${unsigned(plain)}`, 'no job is placed', SEE_IT)];
  if (plan === undefined || exitCode !== 0) {
    const reason = messages.find((line) => /error|fatal|abort/i.test(line)) ?? messages.at(-1) ?? 'it gave no reason';
    const remedy = `${SEE_IT}; to name a partition or an account: splace doctor -- --partition=NAME --account=NAME`;
    return [gap('launch', `the test step failed: ${unsigned(reason)}`, 'jobs may fail in the same way', remedy)];
  }
  if (ranks.length !== plan.ranks.length || ranks.some(({ rank }, index) => rank !== index)) {
    const found = `${plan.ranks.length} ranks were started, and they called themselves ${ranks.map(({ rank }) => rank).join(', ') || 'nothing'}`;
    return [
      gap('launch', found, 'each rank runs as a job of its own', 'splace doctor -- --mpi=NAME, from srun --mpi=list'),
    ];
  }
  return [judgeHosts(plan, trial), judgeCpus(plan, trial), judgeSharing(trial)];
}

function judgeHosts(plan: Plan, { ranks }: Trial): Finding {
  const planned = hostsOf(plan);
  const stray = ranks.find(({ rank, host }) => host !== planned[rank]);
  if (stray === undefined)
    return ok('launch', `${ranks.length} ranks ran on their planned nodes, ${describeHosts([...new Set(planned)])}`);
  const found = `rank ${stray.rank} ran on ${stray.host}, and was planned for ${planned[stray.rank]}`;
  return gap('launch', found, 'plans are not followed', SEE_IT);
}

function judgeCpus(plan: Plan, { ranks, messages }: Trial): Finding {
  const planned = plan.ranks.map(({ cpus }) => cpus && formatCpuList(cpus));
  const lost = "ranks keep Slurm's choice of CPUs";
  if (planned.includes(undefined)) {
    const cause = messages.find((line) => line.includes('not bound'));
    return gap('launch', cause ? unsigned(cause) : 'CPUs are not bound', lost, SEE_IT);
  }
  const stray = ranks.find(({ rank, cpus }) => cpus !== planned[rank]);
  if (stray === undefined) return ok('launch', `each had its planned CPUs: ${planned.join(' ')}`);
  const found = `rank ${stray.rank} had CPUs ${stray.cpus}, and was planned for ${planned[stray.rank]}`;
  return gap('launch', found, 'something else binds the ranks after splace', SEE_IT);
}

function judgeSharing({ ranks }: Trial): Finding {
  if (ranks.some(({ leader }) => leader === undefined))
    return option(
      'launch',
      'no MPI program could be built',
      "MPI's view of the nodes is unchecked",
      'splace doctor --mpicc CC',
    );
  const leaderOn = (node: string): number => ranks.findIndex(({ host }) => host === node);
  const misled = ranks.find(({ host, leader }) => leader !== leaderOn(host));
  if (misled === undefined) return ok('launch', 'MPI knows which ranks share a node');
  return gap(
    'launch',
    `MPI puts rank ${misled.rank} with rank ${misled.leader}, but the first on ${misled.host} is rank ${leaderOn(misled.host)}`,
    'ranks on one node may talk through the network, and not through shared memory',
    'export SPLACE_APPLY=runtime, and check that plain srun gives this MPI shared memory',
  );
}

function unsigned(message: string): string {
  return message.replace(/^splace: /, '');
}
