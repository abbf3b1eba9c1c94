import type { Fabric } from '../fabric/fabric.js';
import { readFabric } from '../fabric/read-fabric.js';
import type { TopologyDetails } from '../fabric/readers/topology-yaml.js';
import { type Source, sourceOf } from '../input/source.js';
import { InputError } from '../support/errors.js';
import { ask, queryConfig } from './queries.js';
import { recordsOf } from './records.js';
import { releaseOf } from './versions.js';

const FIRST_WITH_SEVERAL_TOPOLOGIES = 25.05;

const answers = new Map<string, Promise<string>>();

/** Slurm's description of one of its topologies, or of the cluster's default, if it answers and has one. */
export async function queryTopology(name?: string): Promise<Source | undefined> {
  const text = await showTopology(name);
  const shown = sourceOf('scontrol show topology', text);
  if (/^SwitchName=/m.test(text) && /dragonfly/i.test((await queryConfig())?.('TopologyParam') ?? ''))
    return (await import('./dragonfly.js')).asDragonfly(shown);
  if (/^(Switch|Block|Ring)Name=/m.test(text)) return shown;
  // Only a topology.yaml, whose topologies have names, can declare one flat.
  if (name === undefined && !/^TorusName=/m.test(text)) return undefined;
  const details = await queryTopologyDetails(name);
  return details?.flat || details?.toruses.length ? showTopoconf() : undefined;
}

/** The name of a partition's topology. Nothing stands for the cluster's default, where no partition names one. */
export async function queryTopologyName(partition: string | undefined): Promise<string | undefined> {
  const partitions = await queryPartitions();
  if (partitions.every(({ Topology }) => Topology === undefined)) return undefined;
  // Slurm lists its default first. By its name it is known for the same when another partition names it.
  const [, usual] = /^- topology: *["']?([^"'\n]+)/m.exec((await showTopoconf()).stored.toString()) ?? [];
  return findPartition(partitions, partition)?.Topology ?? usual;
}

/** The partition's blocks, rings or toruses. Unlike a tree, they limit the sets of nodes on which a job may start. */
export async function queryEnforcedTopology(partition: string | undefined): Promise<Fabric | undefined> {
  const isPossible = (await hasSeveralTopologies()) || (await queryConfig())?.('TopologyPlugin') === 'topology/block';
  if (!isPossible) return undefined;
  const topologyName = await queryTopologyName(partition);
  const topology =
    /^(Block|Ring|Torus)Name=/m.test(await showTopology(topologyName)) && (await queryTopology(topologyName));
  return topology ? readFabric({ topology }, { topologyName }) : undefined;
}

/** Whether Slurm lists this partition to this user. Before 25.05 it is not asked, and lists none. */
export async function isPartitionListed(partition: string | undefined): Promise<boolean> {
  return findPartition(await queryPartitions(), partition) !== undefined;
}

export function showTopology(name: string | undefined): Promise<string> {
  return askOnce('show', 'topology', ...(name ? [name] : []));
}

/** Gives nothing before 25.05, or where Slurm's answer cannot be read. */
export async function queryTopologyDetails(name: string | undefined): Promise<TopologyDetails | undefined> {
  if (!(await hasSeveralTopologies())) return undefined;
  const { readTopologyDetails } = await import('../fabric/readers/topology-yaml.js');
  try {
    return readTopologyDetails(await showTopoconf(), name);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

async function queryPartitions(): Promise<Record<string, string>[]> {
  return (await hasSeveralTopologies()) ? recordsOf(await askOnce('--all', '--oneliner', 'show', 'partitions')) : [];
}

/** Of a list of partitions Slurm tries the first one first. */
function findPartition(
  partitions: Record<string, string>[],
  wanted: string | undefined,
): Record<string, string> | undefined {
  const first = wanted?.split(',')[0];
  return partitions.find(({ PartitionName, Default }) => (first ? PartitionName === first : Default === 'YES'));
}

async function hasSeveralTopologies(): Promise<boolean> {
  return releaseOf((await queryConfig())?.('SLURM_VERSION') ?? '') >= FIRST_WITH_SEVERAL_TOPOLOGIES;
}

async function showTopoconf(): Promise<Source> {
  return sourceOf('scontrol show topoconf', await askOnce('show', 'topoconf'));
}

function askOnce(...args: string[]): Promise<string> {
  const answer = answers.get(args.join(' ')) ?? ask('scontrol', args);
  answers.set(args.join(' '), answer);
  return answer;
}
