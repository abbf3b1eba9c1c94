// What the tasks of a training job are told, so that its ranks follow the plan.
import type { Place, Training, WorkerSetup } from '../launch/training.js';
import { isInBlocks } from '../mpi/pmi-mapping.js';
import { hostsOf, type NodeSlots, type Plan } from '../plan/plan.js';

export function whyUnfit({ framework, isPerNode, nodes }: Training, slots: readonly NodeSlots[]): string | undefined {
  if (isPerNode && slots.some(({ ranks }) => ranks > 1)) return `${framework} runs more than once on a node`;
  if (isPerNode && (nodes ?? slots.length) !== slots.length)
    return `${framework} is told of ${nodes} nodes, and the step has ${slots.length}`;
  return slots.every(({ ranks }) => ranks === slots[0].ranks) ? undefined : 'the nodes have different numbers of tasks';
}

export function whyNotFollowed(training: Training, plan: Plan): string | undefined {
  const hosts = hostsOf(plan);
  if (!isInBlocks(hosts)) return "the plan does not keep a node's ranks together";
  const movesMaster = training.hasOwnMaster && hosts[0] !== plan.nodes[0].host;
  return whyUnfit(training, plan.nodes) ?? (movesMaster ? 'the plan moves rank 0 away from the master' : undefined);
}

export function setUpWorkers({ framework, variables, command, change, port = '' }: Training, plan: Plan): WorkerSetup {
  const perNode = plan.nodes[0].ranks;
  const [{ host }] = plan.ranks;
  const numbers: Partial<Record<Place, string>> = { rank: '/1', nodeRank: `/${perNode}`, localRank: `%${perNode}` };
  const texts: Partial<Record<Place, string>> = {
    tasks: `${plan.ranks.length}`,
    tasksPerNode: `${perNode}`,
    address: host,
    port,
    endpoint: `${host}:${port}`,
  };
  const setup: WorkerSetup = { command, set: {}, numbered: {}, line: '' };
  const all: Training['variables'] = { SLURM_NODEID: 'nodeRank', ...variables };
  for (const [name, meaning] of Object.entries(all)) {
    const text = typeof meaning === 'object' ? meaning.text : texts[meaning];
    if (text !== undefined) setup.set[name] = text;
    else if (typeof meaning === 'string') setup.numbered[name] = numbers[meaning] ?? '';
  }
  const fixed = Object.entries(setup.set).map(([name, text]) => `${name}=${text}`);
  const given = `each task gets its planned ${Object.keys(setup.numbered).join(' and ')}`;
  const changes = [
    ...(change ? [change] : []),
    [given, ...(fixed.length > 0 ? [fixed.join(' ')] : [])].join(', with '),
  ];
  return { ...setup, line: `${framework} follows the plan: ${changes.join(', and ')}` };
}
