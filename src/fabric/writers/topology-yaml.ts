import { dump } from 'js-yaml';
import type { Fabric } from '../fabric.js';
import { layOutBlocks, layOutTree } from './slurm-layout.js';
import type { WriteOptions } from './writer.js';

export function writeTopologyYaml(fabric: Fabric, options: WriteOptions): string {
  // Slurm wants `topology` as the first key.
  const topology = { topology: 'fabric', cluster_default: true, ...describe(fabric, options) };
  return `# Written by splace fabric export.\n---\n${dump([topology], { lineWidth: -1, skipInvalid: true })}`;
}

function describe(fabric: Fabric, options: WriteOptions): object {
  if (fabric.flat) return { flat: true };
  if (!fabric.blocks) {
    const switches = layOutTree(fabric, options).map(({ name, children, nodes }) => ({
      switch: name,
      children,
      nodes,
    }));
    return { tree: { switches } };
  }
  const { names, sizes } = fabric.blocks;
  const blocks = layOutBlocks(fabric, names, options).map(({ name, nodes }) => ({ block: name, nodes }));
  return { block: { block_sizes: sizes.length > 0 ? sizes : undefined, blocks } };
}
