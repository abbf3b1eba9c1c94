// Simulated annealing as in anneal.ts, for the sum over phases of each one's busiest link.
import { largest, lookUp, range, sum } from '../../support/arrays.js';
import { Random } from '../../support/random.js';
import { contract } from '../graph.js';
import { type Annealing, type Grouping, meanMessage } from './annealer.js';
import { heatOfGroups, hotGroups } from './hot-spots.js';
import { Moves } from './moves.js';
import { PhaseCosts } from './phase-costs.js';
import { type PhasedGraph, PhaseSwapper } from './phase-swapper.js';

const SQUARINGS = [3, 3, 4, 4, 5, 5];
/** The temperature at the start, as a share of a mean message. */
const HEAT = 0.5;
const COOLING = 0.03;
const [FEWEST_ROUNDS, MOST_ROUNDS] = [SQUARINGS.length, 60];
const STEPS_OF_A_ROUND = 3;

export interface PhasedAnnealing extends Annealing {
  graph: PhasedGraph;
  weights: number[];
}

/** The best placement met on the way from `start`, under which the phases' link loads are `loads`. */
export function annealPhases(job: PhasedAnnealing, start: Int32Array, loads: Float64Array[]): Int32Array {
  const { graph, network, capacity, work, rankShare } = job;
  const random = new Random(job.seed);
  const costs = loads.map((load, phase) => new PhaseCosts(network, load, largest(graph.phases[phase].sent) || 1));
  const swapper = new PhaseSwapper(network, costs, job.weights);
  const moves = new Moves(swapper, capacity, random);
  let best = { placement: start, time: sum(swapper.times()) };
  // Of equals the later is kept, which has had longer to lower its hop-bytes.
  const keepIfBest = (placement: () => Int32Array): void => {
    const time = sum(swapper.times());
    if (time <= best.time * (1 + 1e-9)) best = { placement: placement(), time: Math.min(time, best.time) };
  };
  /** The groups that load the busiest links of one phase, which is drawn by its time. */
  const drawHot = (groups: PhasedGraph, nodeOf: Int32Array): Int32Array => {
    const phase = drawByShare(swapper.times(), random);
    return hotGroups(heatOfGroups(groups.phases[phase], nodeOf, { network, costs: costs[phase] }), random.fraction());
  };
  const edges = sum(graph.phases.map(({ sent }) => sent.length));
  const rounds = Math.max(FEWEST_ROUNDS, Math.min(MOST_ROUNDS, Math.floor(work / (30 * edges))));
  const slice = work / rounds / STEPS_OF_A_ROUND;
  const rankMessage = meanMessage(graph);
  let placement = start;
  let grouping: Grouping<PhasedGraph> | undefined;
  for (let round = 0; round < rounds; round++) {
    job.report?.(round / rounds);
    const squarings = SQUARINGS[Math.floor((round * SQUARINGS.length) / rounds)];
    const heat = HEAT * Math.exp((Math.log(COOLING) * round) / (rounds - 1));
    grouping ??= groupByNode(graph, placement, capacity.length);
    const { groups, groupOf, nodeOf } = grouping;
    for (let step = 0; step < STEPS_OF_A_ROUND; step++) {
      swapper.rescale(squarings);
      moves.swapGroups(groups, nodeOf, drawHot(groups, nodeOf), heat * meanMessage(groups), slice * (1 - rankShare));
      keepIfBest(() => lookUp(nodeOf, groupOf));
    }
    placement = lookUp(nodeOf, groupOf);
    for (let step = 0; step < STEPS_OF_A_ROUND && rankShare > 0; step++) {
      swapper.rescale(squarings);
      const hot = lookUp(nodeOf, drawHot(groups, nodeOf));
      if (moves.swapRanks(graph, placement, hot, heat * rankMessage, slice * rankShare)) grouping = undefined;
      keepIfBest(() => placement.slice());
    }
  }
  return best.placement;
}

function groupByNode(graph: PhasedGraph, groupOf: Int32Array, nodes: number): Grouping<PhasedGraph> {
  const phases = graph.phases.map((phase) => contract(phase, groupOf, nodes));
  return { groups: { ...contract(graph, groupOf, nodes), phases }, groupOf, nodeOf: range(nodes) };
}

function drawByShare(shares: number[], random: Random): number {
  let left = random.fraction() * sum(shares);
  return Math.max(
    0,
    shares.findIndex((share) => {
      left -= share;
      return left < 0;
    }),
  );
}
