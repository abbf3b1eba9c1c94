import { expandHostlist } from '../../input/hostlist.js';
import { type ErrorDetails, InputError } from '../../support/errors.js';
import { type Fabric, FabricBuilder } from '../fabric.js';
import { checkListed } from './listed-names.js';

export interface BlockEntry {
  name: string;
  /** A hostlist. */
  nodes: string;
  place: ErrorDetails;
}

export interface BlockSizes {
  sizes: number[];
  place: ErrorDetails;
}

/**
 * Builds topology/block as a tree: a switch for each block, one for each aligned run of blocks that a larger block
 * size covers, and one on top, since Slurm lets a job span any blocks.
 */
export function buildBlocks(blocks: BlockEntry[], declared: BlockSizes | undefined, origin: string): Fabric {
  checkListed(
    'hosts',
    blocks.map(({ nodes, place }) => [nodes, place]),
  );
  const spans = declared ? checkSpans(declared) : doublings(blocks.length);
  const builder = new FabricBuilder();
  const seen = new Set<string>();
  let level = blocks.map(({ name, nodes, place }) => {
    if (seen.has(name)) throw new InputError(`block ${name} is defined twice`, place);
    seen.add(name);
    const index = builder.addSwitch({ name });
    builder.connectHosts([...new Set(expandHostlist(nodes))], index);
    return { index, first: name, last: name };
  });
  for (let step = 1; level.length > 1; step++) {
    const width = step < spans.length ? spans[step] / spans[step - 1] : level.length;
    level = Array.from({ length: Math.ceil(level.length / width) }, (_, group) => {
      const members = level.slice(group * width, (group + 1) * width);
      if (members.length === 1) return members[0];
      const [first, last] = [members[0].first, members[members.length - 1].last];
      const index = builder.addSwitch({ name: `${first}..${last}` });
      for (const member of members) builder.connectSwitches({ switch: index }, { switch: member.index });
      return { index, first, last };
    });
  }
  return { ...builder.build(origin), blocks: { names: [...seen], sizes: declared?.sizes ?? [] } };
}

/** Each block size as a number of base blocks. */
function checkSpans({ sizes, place }: BlockSizes): number[] {
  return sizes.map((size, index) => {
    const span = size / sizes[0];
    if (size >= 1 && Number.isInteger(Math.log2(span)) && (index === 0 || size > sizes[index - 1])) return span;
    throw new InputError(
      `block size ${size} is not a larger power-of-two multiple of the base size ${sizes[0]}`,
      place,
    );
  });
}

/** Without block sizes Slurm joins blocks in pairs, level by level. */
function doublings(blocks: number): number[] {
  const spans = [1];
  for (let span = 2; span < blocks; span *= 2) spans.push(span);
  return spans;
}
