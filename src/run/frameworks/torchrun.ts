// torchrun takes each option from a variable PET_NAME unless it is on the line. Only its static rendezvous obeys a node
// rank: c10d sorts the nodes by host name.
import { type Call, losesVariables, withoutWords } from './calls.js';
import type { Framework, Reading } from './framework.js';
import { countIn, indexAfter, nodesIn, type Options, readOptions, SLURMS_RANK } from './options.js';

const FLAGS = /^(standalone|m|module|no-python|run-path|use-env|virtual-local-rank)$/;
const OURS = ['rdzv-backend', 'rdzv-endpoint', 'node-rank', 'master-addr', 'master-port'];
/** argparse would take these for the options above, and so must we not miss them. */
const WATCHED = [...OURS, 'nnodes', 'standalone', 'max-restarts'];

type Setting = (name: string) => string | undefined;

export const torchrun: Framework = {
  findIn: (call) => indexAfter(call, 'torchrun', /^torch\.distributed\.(run|launch)$/),
  read(env, call, start = 0) {
    const { options, end } = readOptions(call?.words ?? [], start, FLAGS);
    const setting: Setting = (name) => options.get(name)?.value ?? variableFor(name, env, call);
    const sizes = [...new Set(setting('nnodes')?.split(':') ?? (call ? ['1'] : []))];
    const job = {
      workers: countIn(setting('nproc-per-node') ?? (call && '1')) ?? 'unknown',
      isPerNode: true,
      nodes: sizes.length === 1 ? nodesIn(sizes[0]) : undefined,
    } as const;
    const obstacle =
      whyUnordered(setting, sizes.length > 1, job.nodes) ?? (call && whyUnreadable(call, options, start, end));
    if (obstacle) return { ...job, obstacle, hasOwnMaster: false, variables: {} };
    const isStatic = (setting('rdzv-backend') ?? 'static') === 'static';
    return { ...job, ...(isStatic ? asStatic(setting, env) : madeStatic(setting, options, call)) };
  },
};

/** A variable that the line itself sets is one whose value we do not know. */
function variableFor(option: string, env: NodeJS.ProcessEnv, call?: Call): string | undefined {
  const name = `PET_${option.toUpperCase().replaceAll('-', '_')}`;
  return call && [call.script, ...call.command].some((text) => text.includes(`${name}=`)) ? `$${name}` : env[name];
}

function whyUnordered(setting: Setting, isRange: boolean, nodes?: number): string | undefined {
  const backend = setting('rdzv-backend') ?? 'static';
  if ((setting('standalone') ?? '0') !== '0') return 'torchrun is --standalone';
  if (isRange) return 'torchrun is elastic';
  if (nodes === 1) return 'torchrun is told of one node only';
  if (Number.isNaN(nodes)) return `torchrun's --nnodes is ${setting('nnodes')}, which splace cannot work out`;
  if (backend === 'c10d')
    return (setting('max-restarts') ?? '0') === '0' ? undefined : 'torchrun may restart, for which it needs c10d';
  if (backend !== 'static') return `torchrun's rendezvous ${backend} numbers the nodes itself`;
  const rank = setting('node-rank');
  return rank === undefined || SLURMS_RANK.test(rank) ? undefined : `torchrun's node rank is ${rank}`;
}

function whyUnreadable(call: Call, options: Options, start: number, end: number): string | undefined {
  const shortened = [...options.keys()].find(
    (name) => name.length > 1 && WATCHED.some((full) => full !== name && full.startsWith(name)),
  );
  if (shortened) return `splace does not read torchrun's shortened option --${shortened}`;
  // What looks like the script may be more options.
  const script = call.words[end]?.value ?? '';
  if (/^[$`]/.test(script) && !/\.py$/.test(script)) return `splace cannot see what ${script} gives to torchrun`;
  return losesVariables(call, start) ? "torchrun is started without the task's variables" : undefined;
}

type Rendezvous = Omit<Reading, 'workers' | 'isPerNode'>;

function asStatic(setting: Setting, env: NodeJS.ProcessEnv): Rendezvous {
  const variables: Reading['variables'] = { PET_NODE_RANK: 'nodeRank' };
  if ((setting('master-addr') ?? setting('rdzv-endpoint')) !== undefined) return { hasOwnMaster: true, variables };
  const { MASTER_ADDR: address } = env;
  return {
    hasOwnMaster: Boolean(address),
    port: setting('master-port') ?? env.MASTER_PORT,
    variables: { ...variables, PET_MASTER_ADDR: address ? { text: address } : 'address', PET_MASTER_PORT: 'port' },
  };
}

function madeStatic(setting: Setting, options: Options, call?: Call): Rendezvous {
  const replaced = OURS.flatMap((name) => options.get(name)?.words ?? []);
  const command = call && withoutWords(call, replaced);
  if (call && (command === undefined || OURS.some((name) => setting(name)?.startsWith('$PET_')))) {
    const obstacle = "torchrun's c10d rendezvous ignores node ranks, and is named where splace cannot replace it";
    return { obstacle, hasOwnMaster: false, variables: {} };
  }
  return {
    hasOwnMaster: false,
    port: /:([1-9]\d*)$/.exec(setting('rdzv-endpoint') ?? '')?.[1],
    variables: { PET_RDZV_BACKEND: { text: 'static' }, PET_RDZV_ENDPOINT: 'endpoint', PET_NODE_RANK: 'nodeRank' },
    command,
    change: 'its c10d rendezvous is made static',
  };
}
