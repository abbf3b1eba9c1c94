import { expandHostlist } from '../input/hostlist.js';
import { sum } from '../support/arrays.js';
import { excerpt, InputError, SplaceError } from '../support/errors.js';
import { readBindingOptions } from './binding-request.js';
import { lastValue, type NamedValue } from './command-line.js';
import { parseConstraint } from './constraint.js';
import { showNodes } from './nodes.js';
import { ask, CONTROLLER_IS_SILENT, controller } from './queries.js';
import { recordsOf } from './records.js';

/** The idle nodes on which Slurm could start this job now, with `ranksPerNode` ranks on each of `nodes`. */
export async function queryFreeNodes(
  options: readonly NamedValue[],
  env: NodeJS.ProcessEnv,
  nodes: number,
  ranksPerNode: number,
): Promise<string[]> {
  const value = (name: string, variable = name): string | undefined => valueIn(options, env, name, variable);
  const [listing, partitions, reservations] = await Promise.all([
    showNodes(),
    ask('sinfo', ['--noheader', '--format=%P']),
    ask('scontrol', ['--oneliner', 'show', 'reservations']),
  ]);
  if (listing === '')
    throw new SplaceError(controller.isSilent ? CONTROLLER_IS_SILENT : 'Slurm did not list its nodes', {
      hint: 'Name the free ones with --available.',
    });
  const partition = partitionIn(options, env) ?? /^(\S+)\*$/m.exec(partitions)?.[1] ?? '';
  const admits = featureTest([value('constraint'), lastValue(options, 'prefer')]);
  const isOpen = reservationTest(recordsOf(reservations), value('reservation'));
  const {
    cpusPerTask = 1,
    gpusPerTask = 0,
    gpusPerNode = gpusPerTask * ranksPerNode,
  } = readBindingOptions(options, env, nodes);
  const gpuType =
    /(?:^|,)gpu:([a-z]\w*)/i.exec(value('gres') ?? '')?.[1] ??
    /^([a-z]\w*):/i.exec(
      ['gpus', 'gpus-per-node', 'gpus-per-task'].map((name) => lastValue(options, name)).find(Boolean) ?? '',
    )?.[1];
  const cpus = options.some(({ name }) => name === 'overcommit')
    ? 1
    : Math.max(ranksPerNode * cpusPerTask, Number(lastValue(options, 'mincpus') ?? 0));
  const memory =
    mebibytes(value('mem', 'mem_per_node')) +
    mebibytes(value('mem-per-cpu', 'mem_per_cpu')) * cpus +
    mebibytes(value('mem-per-gpu', 'mem_per_gpu')) * gpusPerNode;
  const suits = (node: Record<string, string>): boolean =>
    /^IDLE(\+(RESERVED|CLOUD|DYNAMIC_\w+))*$/.test(node.State) &&
    listOf(node.Partitions).includes(partition) &&
    admits(listOf(node.AvailableFeatures)) &&
    isOpen(node.NodeName) &&
    Number(node.CPUEfctv ?? node.CPUTot) >= cpus &&
    Number(node.RealMemory) >= memory &&
    gpusIn(node.Gres, gpuType) >= gpusPerNode;
  return recordsOf(listing)
    .filter(suits)
    .map((node) => node.NodeName);
}

/** A job runs in one partition, and Slurm tries those listed in order. Nothing stands for the default one. */
export function partitionIn(options: readonly NamedValue[], env: NodeJS.ProcessEnv): string | undefined {
  return valueIn(options, env, 'partition')?.split(',')[0];
}

/** The hosts of each running job that this user may see. */
export async function queryRunningJobs(): Promise<string[][]> {
  const text = await ask('squeue', ['--noheader', '--states=RUNNING', '--format=%N']);
  return text
    .split('\n')
    .map(expandHostlist)
    .filter(({ length }) => length > 1);
}

function valueIn(
  options: readonly NamedValue[],
  env: NodeJS.ProcessEnv,
  name: string,
  variable = name,
): string | undefined {
  return (
    lastValue(options, name) ??
    ['SLURM', 'SALLOC', 'SBATCH'].map((prefix) => env[`${prefix}_${variable.toUpperCase()}`]).find(Boolean)
  );
}

function listOf(text = '(null)'): string[] {
  return text === '(null)' ? [] : text.split(',');
}

function featureTest(constraints: (string | undefined)[]): (features: string[]) => boolean {
  const tests = constraints.flatMap((text) => {
    const test = text ? parseConstraint(text) : [];
    if (test === undefined)
      throw new SplaceError(`only Slurm can choose nodes for the constraint ${excerpt(text ?? '')}`);
    return test;
  });
  return (features) => tests.every((test) => test(features));
}

/** Inside the job's reservation, or outside all that are in force. */
function reservationTest(
  reservations: Record<string, string>[],
  wanted: string | undefined,
): (host: string) => boolean {
  const relevant = reservations.filter(({ ReservationName, State }) =>
    wanted ? ReservationName === wanted.split(',')[0] : State === 'ACTIVE',
  );
  const hosts = new Set(relevant.flatMap(({ Nodes }) => (Nodes === '(null)' ? [] : expandHostlist(Nodes))));
  return (host) => hosts.has(host) === Boolean(wanted);
}

function gpusIn(gres = '', type: string | undefined): number {
  const entries = [...gres.matchAll(/(?:^|,)gpu:(?:([^:,(]+):)?(\d+)/g)];
  return sum(entries.map(([, own, count]) => (type === undefined || own === type ? Number(count) : 0)));
}

function mebibytes(text = '0'): number {
  const [, amount, unit] = /^(\d+)([KMGT]?)B?$/i.exec(text) ?? [];
  if (amount === undefined)
    throw new InputError(`expected an amount of memory such as 500M or 4G, found ${excerpt(text)}`);
  return Number(amount) * 1024 ** ('KMGT'.indexOf(unit.toUpperCase() || 'M') - 1);
}
