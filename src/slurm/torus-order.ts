// The order in which srun takes a job's nodes under topology/torus3d: along the Z-order curve (Morton, 1966) of the
// box that holds them, which may wrap around.
import { minimumBy, sum } from '../support/arrays.js';

/** Slurm coarsens a box with more positions than this, which is not followed here. */
const MOST_BITS = 16;

interface Arc {
  start: number;
  length: number;
}

export function orderOnTorus(
  dims: number[],
  members: { host: string; position: number[] }[],
  held: ReadonlySet<string>,
): string[] | undefined {
  const own = members.filter(({ host }) => held.has(host));
  if (own.length === 0) return [];
  const arcs = dims.map((size, axis) =>
    own.length === members.length
      ? { start: 0, length: size }
      : arcAround(
          own.map(({ position }) => position[axis]),
          size,
        ),
  );
  if (sum(arcs.map(({ length }) => Math.ceil(Math.log2(length)))) > MOST_BITS) return undefined;
  const keyed = own.map(({ host, position }) => ({
    host,
    key: interleave(position.map((value, axis) => (value - arcs[axis].start + dims[axis]) % dims[axis])),
  }));
  return keyed.sort((a, b) => a.key - b.key).map(({ host }) => host);
}

/** The stretch of one axis that holds these coordinates. */
function arcAround(coordinates: number[], size: number): Arc {
  const used = [...new Set(coordinates)].sort((a, b) => a - b);
  const [straight, ...wrapped] = used.map((start, index) => ({
    start,
    length: ((used[(index + used.length - 1) % used.length] - start + size) % size) + 1,
  }));
  // Slurm looks at arcs that wrap only where the straight one has at least two more holes than there are outside it.
  const holes = straight.length - used.length;
  return holes - (size - straight.length) < 2 ? straight : minimumBy([straight, ...wrapped], ({ length }) => length);
}

function interleave(position: number[]): number {
  let key = 0;
  for (let bit = MOST_BITS - 1; bit >= 0; bit--)
    for (const value of position.toReversed()) key = key * 2 + ((value >> bit) & 1);
  return key;
}
