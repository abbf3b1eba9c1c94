import { type Toruses, torusLocator } from '../../fabric/shape.js';
import { factorisations } from '../../pattern/grid.js';
import { largest, minimumBy, product, sum } from '../../support/arrays.js';
import { type FreeHost, membersOf, type Pool } from '../pool.js';

const MOST_CORNERS = 256;
const MOST_BOXES = 6;

/**
 * Grows a set from many corners, as a cube and as boxes of exactly the job's size, and takes the one with short sides
 * and few holes. The routes of a whole box stay inside it, and a grid can tile it.
 */
export function tightestBox(pool: Pool, count: number, shape: Toruses): FreeHost[] {
  const hosts = membersOf(pool);
  const locate = torusLocator(shape);
  const positions = hosts.map(({ adapter }) => locate(adapter.switch).position);
  const { dims } = locate(hosts[0].adapter.switch);
  const boxes = factorisations(count, dims.length)
    .filter((box) => box.every((side, axis) => side <= dims[axis]))
    .sort((a, b) => sum(a) - sum(b))
    .slice(0, MOST_BOXES);
  const cube = dims.map(() => 1);
  const corners = positions.filter((_, index) => index % Math.ceil(hosts.length / MOST_CORNERS) === 0);
  const sets = corners.flatMap((corner) => {
    const offsets = positions.map((position) =>
      position.map((value, axis) => (value - corner[axis] + dims[axis]) % dims[axis]),
    );
    return [...boxes, cube].map((box) => {
      const reach = offsets.map((offset, host) =>
        hosts[host].required ? 0 : Math.max(...offset.map((steps, axis) => (steps + 1) / box[axis])),
      );
      const chosen = [...hosts.keys()].sort((a, b) => reach[a] - reach[b]).slice(0, count);
      const sides = dims.map((_, axis) => largest(chosen.map((host) => offsets[host][axis])) + 1);
      return { chosen, cost: (sum(sides) * product(sides)) / count };
    });
  });
  return minimumBy(sets, ({ cost }) => cost).chosen.map((host) => hosts[host]);
}
