import { InputError } from '../../support/errors.js';
import type { Fabric } from '../fabric.js';
import { layOutBlocks, layOutTree, type SlurmSwitch } from './slurm-layout.js';
import type { WriteOptions } from './writer.js';

export function writeTopologyConf(fabric: Fabric, options: WriteOptions): string {
  const { blocks, flat, origin } = fabric;
  if (flat) {
    throw new InputError('a flat topology has no topology.conf', {
      file: origin,
      hint: 'Export topology.yaml instead.',
    });
  }
  const lines = blocks
    ? layOutBlocks(fabric, blocks.names, options).map((block) => formatLine('BlockName', block))
    : layOutTree(fabric, options).map((entry) => formatLine('SwitchName', entry));
  if (blocks && blocks.sizes.length > 0) lines.push(`BlockSizes=${blocks.sizes.join(',')}`);
  return `# Written by splace fabric export, for TopologyPlugin=topology/${blocks ? 'block' : 'tree'}.\n${lines.join('\n')}\n`;
}

function formatLine(key: string, { name, nodes, children, linkSpeed, remark }: SlurmSwitch): string {
  const values = Object.entries({ [key]: name, Nodes: nodes, Switches: children, LinkSpeed: linkSpeed });
  const line = values.flatMap(([field, value]) => (value === undefined ? [] : `${field}=${value}`)).join(' ');
  return remark ? `${line} # ${remark}` : line;
}
