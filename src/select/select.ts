import { type Fabric, hostFinder } from '../fabric/fabric.js';
import { islandOfSwitch } from '../fabric/islands.js';
import { describeHosts, sortHosts } from '../input/hostlist.js';
import { groupBy, minimumBy, tally } from '../support/arrays.js';
import { InputError, SplaceError } from '../support/errors.js';
import { type Listener, type Notices, noticesFor, silence } from '../support/notices.js';
import { warning } from '../support/warnings.js';
import { inWholeBlocks } from './blocks.js';
import { countLeaves, type FreeHost, poolOf } from './pool.js';
import type { SelectionProblem, Strategy, StrategyName } from './selection.js';
import { auto } from './strategies/auto.js';
import { compact, mostCompact } from './strategies/compact.js';
import { conflictFree } from './strategies/conflict-free.js';

const STRATEGIES: Record<StrategyName, Strategy> = { auto, compact, 'conflict-free': conflictFree };

export interface SelectionRequest extends Pick<SelectionProblem, 'fabric' | 'count' | 'job'> {
  available: readonly string[];
  /** Hosts that must be among those chosen. */
  required?: readonly string[];
  running?: SelectionProblem['running'];
  strategy?: StrategyName;
  notices?: Listener | Notices;
}

/** No set of free nodes is known to suit the job at present, so the choice is Slurm's. */
export class TooFewNodesError extends SplaceError {}

/** Chooses a job's nodes, in Slurm's order. They never span disjoint fabrics. */
export async function selectNodes(request: SelectionRequest): Promise<string[]> {
  const { fabric, count, job, running = [], strategy = 'auto' } = request;
  const notices = noticesFor(request.notices ?? silence);
  const parts = freeParts(request, notices).filter((hosts) => hosts.length >= count);
  if (parts.length === 0)
    throw new TooFewNodesError(`there are not ${count} free nodes that suit the job on one fabric`);
  const pools = parts.map((hosts) => poolOf(fabric, hosts));
  const pool = minimumBy(pools, (next) =>
    pools.length > 1 ? countLeaves(mostCompact(next, count)) + next.hosts.length / fabric.hosts.size / 2 : 0,
  );
  if (!fabric.blocks) return sortHosts(await STRATEGIES[strategy]({ fabric, pool, count, job, running, notices }));
  const hosts = inWholeBlocks(fabric, pool.hosts, await STRATEGIES.compact({ fabric, pool, count, running, notices }));
  if (hosts) return sortHosts(hosts);
  throw new TooFewNodesError(`no blocks that Slurm would give one job have ${count} free nodes that suit it`);
}

/** The fewest leaves that could hold a job if the machine were empty, for Slurm's `--switches`. */
export function fewestLeaves({ hosts }: Fabric, count: number): number | undefined {
  const sizes = [...tally([...hosts.values()].map(([first]) => first.switch)).values()].sort((a, b) => b - a);
  let held = 0;
  for (const [index, size] of sizes.entries()) {
    held += size;
    if (held >= count) return index + 1;
  }
  return undefined;
}

/** The free hosts of each connected part of the fabric that has all the required ones. */
function freeParts({ fabric, available, required = [], count }: SelectionRequest, notices: Notices): FreeHost[][] {
  const [find, island, named] = [hostFinder(fabric), islandOfSwitch(fabric), new Set(required)];
  if (named.size > count) throw new InputError(`${named.size} nodes are named for a job of ${count}`);
  const names = sortHosts(new Set(available));
  const unknown = names.filter((name) => find(name) === undefined);
  if (unknown.length > 0)
    notices.warn(warning('free-nodes-not-in-topology', { origin: fabric.origin, hosts: describeHosts(unknown) }));
  // A host may be listed under both its short and its full name.
  const hosts = [...groupBy(names, (name) => find(name)?.[0])].flatMap(([adapter, spellings]) => {
    const name = spellings.find((spelling) => named.has(spelling)) ?? spellings[0];
    return adapter ? { name, adapter, required: named.has(name) } : [];
  });
  const parts = [...groupBy(hosts, ({ adapter }) => island[adapter.switch]).values()];
  return parts.filter((part) => part.filter((host) => host.required).length === named.size);
}
