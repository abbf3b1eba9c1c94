// Anneals whole nodes for hop-bytes alone. On a torus that is most of the battle, and a swap is priced from distances
// without walking any route, so it affords a hundred times the moves of the annealing for the busiest link.
import type { Network } from '../../fabric/network.js';
import { lookUp, range, sum } from '../../support/arrays.js';
import { Random } from '../../support/random.js';
import { contract, type Graph } from '../graph.js';
import type { Placement } from '../problem.js';
import type { ShapedJob } from './shaped-job.js';

const STAGES = 40;
/** Temperatures, as shares of the bytes between a node and all others. */
const [FIRST_HEAT, LAST_HEAT] = [0.25, 0.02];
/** An edge costs this much less than one that the other annealing visits. */
const EDGES_FOR_A_UNIT_OF_WORK = 4;

/** The placement with the fewest hop-bytes met. Rank 0 stays on node 0. */
export function shortenRoutes(job: ShapedJob, start: Placement, work: number, seed: number): Placement {
  const { network, capacity } = job;
  const { leafOf, leafCount, destinationOf, routeHops } = network;
  const groups = contract(job.graph, start, capacity.length);
  const { size, neighbours, weights } = groups;
  if (neighbours.length === 0) return start;
  const random = new Random(seed);
  const nearby = nearestNodes(network);
  const nodeOf = range(size);
  const groupOn = range(size);
  /** What moving one group would cost. Its distance to the group that it changes places with stays the same. */
  const costOfMove = (group: number, to: number, partner: number): number => {
    const before = destinationOf[nodeOf[group]] * leafCount;
    const after = destinationOf[to] * leafCount;
    let cost = 0;
    for (let edge = groups.start[group]; edge < groups.start[group + 1]; edge++) {
      if (neighbours[edge] === partner) continue;
      const leaf = leafOf[nodeOf[neighbours[edge]]];
      cost += weights[edge] * (routeHops[after + leaf] - routeHops[before + leaf]);
    }
    return cost;
  };
  const moves = (work * EDGES_FOR_A_UNIT_OF_WORK) / STAGES / (4 + (2 * neighbours.length) / size);
  let best = { nodeOf: nodeOf.slice(), cost: 0 };
  for (let stage = 0, total = 0; stage < STAGES; stage++) {
    const heat = FIRST_HEAT + ((LAST_HEAT - FIRST_HEAT) * stage) / (STAGES - 1);
    const temperature = (heat * sum(weights)) / size;
    for (let move = 0; move < moves; move++) {
      const group = random.below(size);
      const choices = nearby[nodeOf[drawPeer(groups, group, random)]];
      const [a, b] = [nodeOf[group], choices[random.below(choices.length)]];
      if (a === b || a === 0 || b === 0 || capacity[a] !== capacity[b]) continue;
      const other = groupOn[b];
      const cost = costOfMove(group, b, other) + costOfMove(other, a, group);
      if (cost > 0 && cost > -temperature * Math.log(random.fraction())) continue;
      nodeOf[group] = b;
      nodeOf[other] = a;
      groupOn[a] = other;
      groupOn[b] = group;
      total += cost;
    }
    if (total < best.cost) best = { nodeOf: nodeOf.slice(), cost: total };
  }
  return lookUp(best.nodeOf, start);
}

/** For each node, itself and those that are at most one hop farther than its nearest. */
function nearestNodes({ nodeCount, leafOf, leafCount, destinationOf, routeHops }: Network): Int32Array[] {
  const nodes = range(nodeCount);
  return Array.from(nodes, (node) => {
    const hops = nodes.map((other) => routeHops[destinationOf[node] * leafCount + leafOf[other]]);
    const nearest = hops.reduce((least, count, other) => (other === node ? least : Math.min(least, count)), leafCount);
    return nodes.filter((other) => hops[other] <= nearest + 1);
  });
}

function drawPeer({ start, neighbours }: Graph, group: number, random: Random): number {
  const degree = start[group + 1] - start[group];
  return degree === 0 ? group : neighbours[start[group] + random.below(degree)];
}
