// Scripts and frameworks look for rank 0 on the job's first node, so the default mapper keeps it there.
import { lookUp, range } from '../support/arrays.js';
import { type PartTree, partsOf } from './partition/partition.js';
import type { Placement } from './problem.js';

/** Moves rank 0 to node 0. Whole switches change places where they are alike, which changes no distance. */
export function anchor(placement: Placement, tree: PartTree, capacity: Int32Array): Placement {
  const shapeOf = (part: PartTree): string =>
    typeof part === 'number' ? `${capacity[part]}` : `(${part.map(shapeOf)})`;
  let moved = placement;
  for (let level = tree; typeof level !== 'number' && moved[0] !== 0; ) {
    const source = childWith(level, moved[0]);
    const target = childWith(level, 0) ?? 0;
    if (source !== undefined && source !== target && shapeOf(source) === shapeOf(target))
      moved = exchange(moved, partsOf(source), partsOf(target), capacity.length);
    level = target;
  }
  if (moved[0] === 0) return moved;
  if (capacity[moved[0]] === capacity[0]) return exchange(moved, [moved[0]], [0], capacity.length);
  return moved.with(moved.indexOf(0), moved[0]).with(0, 0);
}

/** The same tree, with node 0 as its first part. */
export function withFirstNodeAhead(tree: PartTree): PartTree {
  if (typeof tree === 'number') return tree;
  const first = childWith(tree, 0) ?? 0;
  return [withFirstNodeAhead(first), ...tree.filter((child) => child !== first)];
}

function childWith(children: PartTree[], node: number): PartTree | undefined {
  return children.find((child) => partsOf(child).includes(node));
}

function exchange(placement: Placement, these: number[], those: number[], nodes: number): Placement {
  const goesTo = range(nodes);
  for (const [index, node] of these.entries()) {
    goesTo[node] = those[index];
    goesTo[those[index]] = node;
  }
  return lookUp(goesTo, placement);
}
