import type { Fabric } from '../fabric/fabric.js';
import { lacksAny, type NodeName, renameHosts } from '../fabric/node-names.js';
import { ask } from './queries.js';
import { recordsOf } from './records.js';

let latest: Promise<string> | undefined;

/** What `scontrol show nodes` prints now. */
export function showNodes(): Promise<string> {
  latest = ask('scontrol', ['--all', '--oneliner', 'show', 'nodes']);
  return latest;
}

/** Names outlast a launch, so any earlier listing serves. */
export async function queryNodeNames(): Promise<NodeName[]> {
  return recordsOf(await (latest ?? showNodes())).flatMap((record) => {
    const { NodeName: node, NodeHostName: host = node } = record;
    return node === undefined ? [] : { node, host, aliases: aliasesOf(record) };
  });
}

function aliasesOf({ InstanceId: id, NodeAddr: address = '' }: Record<string, string>): string[] | undefined {
  const aliases = [id, /^\d+(\.\d+){3}$/.test(address) && `ip-${address.replaceAll('.', '-')}`].flatMap(
    (name) => name || [],
  );
  return aliases.length > 0 ? aliases : undefined;
}

/** The fabric in Slurm's names. Slurm is asked only if the fabric lacks some of these nodes. */
export async function withNodeNames(fabric: Fabric, nodes: readonly string[]): Promise<Fabric> {
  return lacksAny(fabric, nodes) ? renameHosts(fabric, await queryNodeNames()) : fabric;
}
