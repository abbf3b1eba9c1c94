// A placed step is another srun line than the user's. Its tasks are still to see the variables of the user's.
import { basename } from 'node:path';
import type { Plan } from '../../plan/plan.js';
import { gpusPerTaskOf } from '../../slurm/binding-request.js';
import { hasOption, lastValue } from '../../slurm/command-line.js';
import { isExact } from '../../slurm/step-layout.js';
import { readStepRequest } from '../../slurm/step-request.js';
import { honoursRanksPerNode, mayTakeFewerNodes, packsNodes } from '../../slurm/step-size.js';
import type { Step, StepLayout } from './step.js';

/** Whether the placed line would make srun warn of `--ntasks-per-node`, where the user's own would not. */
export function ignoresRanksPerNode({ layout, request }: Step, { ranks, nodes }: Plan): boolean {
  if (layout === undefined || !(layout.size?.ranksPerNode || request.storedPlan)) return false;
  return !honoursRanksPerNode(
    readStepRequest(layout.facts.options).ranksPerNode,
    ranks.length,
    nodes.length,
    layout.facts.release,
  );
}

function nameOf({ request }: Step): string | undefined {
  return lastValue(request.line.options, 'job-name') ?? request.env.SLURM_JOB_NAME;
}

/** Removes or mends the inherited variables that would contradict the placed line. */
export function changesForStep(step: Step, plan: Plan, takesGpusPerNode: boolean): NodeJS.ProcessEnv {
  const { env, layout, ownJob } = step;
  const changes: NodeJS.ProcessEnv = { SLURM_DISTRIBUTION: undefined };
  // These carry the masks of the step that we run in. A user's own SLURM_CPU_BIND comes without the others.
  const bindings = Object.keys(env).filter((name) => name.startsWith('SLURM_CPU_BIND'));
  if (bindings.length > 1 || env.SLURM_STEP_ID) for (const name of bindings) changes[name] = undefined;
  if (ignoresRanksPerNode(step, plan)) changes.SLURM_NTASKS_PER_NODE = undefined;
  if (ownJob && layout && !isExact(layout.facts))
    Object.assign(changes, { SLURM_EXACT: undefined, SLURM_EXCLUSIVE: undefined });
  // In a job of its own, srun puts the program as it was typed in place of %x, and shows the tasks only its name.
  if (ownJob && nameOf(step) === undefined) changes.SLURM_JOB_NAME = step.request.line.command[0];
  if (takesGpusPerNode) {
    const others = env.SLURM_TRES_PER_TASK?.split(',').filter((entry) => !entry.startsWith('gres'));
    Object.assign(changes, {
      SLURM_GPUS_PER_TASK: undefined,
      SLURM_TRES_PER_TASK: others?.join() || undefined,
      SLURM_TRES_BIND: undefined,
    });
  }
  return Object.fromEntries(
    Object.entries(changes).filter(([name, value]) => env[name] !== undefined && env[name] !== value),
  );
}

/** What to set and to unset in each task, so that it finds what the user's own line would have left there. */
export function seenByTasks(
  step: Step,
  plan: Plan,
  { changes, isRenamed, hasOurProlog }: { changes: NodeJS.ProcessEnv; isRenamed: boolean; hasOurProlog: boolean },
): NodeJS.ProcessEnv {
  const { env, request, layout, ownJob } = step;
  const restored = Object.keys(changes).filter((name) => !name.startsWith('SLURM_CPU_BIND'));
  const perNode = ignoresRanksPerNode(step, plan) ? layout?.size?.ranksPerNode : undefined;
  return {
    ...Object.fromEntries(restored.map((name) => [name, env[name]])),
    // These placed this step, and would also place any that the program starts.
    SLURM_HOSTFILE: undefined,
    SLURM_ARBITRARY_NODELIST: undefined,
    SLURM_DISTRIBUTION:
      [distributionOf(step, plan), layout && packsNodes(layout.facts) && 'pack'].filter(Boolean).join() || undefined,
    ...(ownJob && layout && ownJobVariables(layout)),
    ...(perNode && { SLURM_NTASKS_PER_NODE: `${perNode}` }),
    ...(hasOurProlog && { SLURM_SCRIPT_CONTEXT: env.SLURM_SCRIPT_CONTEXT }),
    ...(isRenamed && { SLURM_JOB_NAME: nameOf(step) ?? basename(request.line.command[0]) }),
    ...(layout?.gpusPerNode && !isRenamed && { SLURM_GPUS_PER_NODE: undefined, ...gpuVariablesOf(step, plan) }),
  };
}

/** Some versions set variables by whether srun made the job or found it. */
function ownJobVariables({ facts: { release, options }, group }: StepLayout): NodeJS.ProcessEnv {
  if (release >= 26.05) return {};
  return {
    ...(release < 23.02 ? { SLURM_JOB_CPUS_PER_NODE_PACK_GROUP_0: undefined } : { SLURM_JOB_GROUP: group }),
    ...(hasOption(options, 'preserve-env') && { SLURM_TASKS_PER_NODE: undefined }),
  };
}

function distributionOf({ request, env, layout, ownJob }: Step, { ranks, nodes }: Plan): string | undefined {
  const given = lastValue(request.line.options, 'distribution') ?? env.SLURM_DISTRIBUTION;
  if (given !== undefined) {
    const [, sockets = '', cores] = given.toLowerCase().split(':');
    const second = sockets === '*' ? 'cyclic' : sockets;
    return ['block', second, cores === '*' ? second : cores].filter(Boolean).join(':');
  }
  // srun names none for a step that takes all of the job's memory.
  const memory = lastValue(layout?.facts.options ?? [], 'mem', 'mem-per-cpu');
  if (ownJob ? !ownJob.hasMemory : /^0+\D?$/.test(memory ?? '')) return undefined;
  return ranks.length > (layout && mayTakeFewerNodes(layout.facts) ? 1 : nodes.length) ? 'block' : 'cyclic';
}

/** Slurm's own record of `--gpus-per-task`, which the placed line asks for by node. */
function gpuVariablesOf({ layout }: Step, { ranks, nodes }: Plan): NodeJS.ProcessEnv {
  if (layout === undefined) return {};
  const { options, release } = layout.facts;
  const [, type, count] = /^(?:(.+):)?(\d+)$/.exec(gpusPerTaskOf(options, {}) ?? '') ?? [];
  // Before 26.05, a task that is alone on its node is not bound.
  const bound = (value: string): NodeJS.ProcessEnv =>
    ranks.length > nodes.length || release >= 26.05 ? { SLURMD_TRES_BIND: value } : {};
  if (release < 23.11) return bound(`gpu:per_task:${count}`);
  const { cpusPerTask } = readStepRequest(options);
  const bind = lastValue(options, 'tres-bind') ?? `gres/gpu:per_task:${count}`;
  const gpus = `gres/gpu${type ? `:${type}` : ''}=${count}`;
  return {
    SLURM_TRES_PER_TASK: cpusPerTask ? `cpu=${cpusPerTask},${gpus}` : gpus,
    SLURM_TRES_BIND: bind,
    ...bound(bind),
  };
}
