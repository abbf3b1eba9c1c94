// A proven lower bound on the busiest link. Whatever ranks a node, a leaf or a cluster holds, some of their bytes must leave
// it, and its links are only so wide. The other files of this folder each bound one of those two things.
import type { Traffic } from '../../pattern/traffic.js';
import { largest, product, sum } from '../../support/arrays.js';
import { type ExchangeGraph, exchangeGraphOf, type Graph } from '../graph.js';
import { findGrid } from '../grid/find-grid.js';
import type { Grid } from '../grid/grid.js';
import { findGridOfLines } from '../grid/lines.js';
import { WIDEST_REACH } from '../grid/row-major.js';
import { switchTree } from '../methods/hierarchical.js';
import type { PartTree } from '../partition/partition.js';
import type { MappingProblem } from '../problem.js';
import { type Cut, nodeCut, switchCuts } from './cuts.js';
import { boundByHeaviestEdges } from './heaviest-edges.js';
import { cutAroundHeaviest } from './outflow.js';
import { boundOfCuts, boundOfOneCut, type Parts } from './parts.js';
import { stencilIn } from './stencil.js';
import { boundBySurfaces } from './surfaces.js';

/** Loads are sums in floating point, which may come out this much too low. */
export const ROUNDING = 1e-9;

type Job = Pick<MappingProblem, 'traffic' | 'network' | 'capacity'>;

interface Structure {
  graph: ExchangeGraph;
  grid?: Grid;
}

/** The search and the plan both ask, and only the search has the graph at hand. */
const known = new WeakMap<Job, number>();

export function boundOf(job: Job, found?: Structure & { tree: PartTree }): number {
  const bound = known.get(job) ?? prove(job, found ?? structureOf(job.traffic), found?.tree ?? switchTree(job.network));
  known.set(job, bound);
  return bound;
}

/** For traffic that does not follow a network's routes, and is only known to pass the links of this cut. */
export function boundAcross(traffic: Traffic, capacity: Int32Array, cut: Cut): number {
  return prover(traffic, capacity, structureOf(traffic))(cut);
}

function structureOf(traffic: Traffic): Structure {
  const graph = exchangeGraphOf(traffic);
  return { graph, grid: findGrid(graph) };
}

function prove({ traffic, network, capacity }: Job, structure: Structure, tree: PartTree): number {
  const { nodeCount, slowness, routeShares } = network;
  const across = prover(traffic, capacity, structure);
  const grain = grainOf(traffic);
  const own = roundUp(across(nodeCut(network)), grain, slowness.subarray(0, 2 * nodeCount));
  const between = largest(switchCuts(network, tree).map(across));
  return Math.max(own, routeShares ? between : roundUp(between, grain, slowness.subarray(2 * nodeCount)));
}

function prover({ ranks, everyPair }: Traffic, capacity: Int32Array, { graph, grid }: Structure): (cut: Cut) => number {
  const stencils = gridsToTry(graph, grid).map((layout) => stencilIn(graph, layout));
  const oneWay = isBalanced(graph) ? undefined : directionsOf(graph);
  // A stencil's surface is far more than one rank can send, so there the flow is not worth its time.
  const aroundHeaviest = grid ? () => 0 : cutAroundHeaviest(graph, largest(capacity));
  return ({ partOf, outward, inward }) => {
    if (outward.length < 2) return 0;
    const sizes = new Int32Array(outward.length);
    for (const [node, part] of partOf.entries()) sizes[part] += capacity[node];
    const fixed = Float64Array.from(sizes, (size) => everyPair * size * (ranks - size));
    // An edge weighs both directions. Where each rank receives what it sends, each direction has half of any cut.
    const both: Parts = {
      sizes,
      widths: outward.map((width, part) => (oneWay ? width + inward[part] : 2 * Math.min(width, inward[part]))),
      fixed: fixed.map((bytes) => 2 * bytes),
    };
    const directed = [outward, inward].map((widths, direction) => {
      const parts = { sizes, widths, fixed };
      return oneWay ? boundByHeaviestEdges(oneWay[direction], parts) : boundOfCuts(parts, () => 0);
    });
    const bound = Math.max(
      ...directed,
      boundByHeaviestEdges(graph, both),
      boundOfOneCut(both, aroundHeaviest),
      ...stencils.map((stencil) => boundBySurfaces(stencil, both)),
    );
    return bound * (1 - ROUNDING);
  };
}

/** The second step of a wide stencil looks like a short axis of its own, so the grid without that axis is tried too. */
function gridsToTry(graph: Graph, found?: Grid): Grid[] {
  const grid = found ?? findGridOfLines(graph);
  if (grid === undefined) return [];
  const { dims, rankAt } = grid;
  if (dims.length < 2 || dims[dims.length - 1] > WIDEST_REACH) return [grid];
  return [grid, { dims: [...dims.slice(0, -2), product(dims.slice(-2))], rankAt }];
}

function isBalanced({ size, start, weights, sent }: ExchangeGraph): boolean {
  for (let rank = 0; rank < size; rank++) {
    let surplus = 0;
    let isMutual = true;
    let total = 0;
    for (let edge = start[rank]; edge < start[rank + 1]; edge++) {
      surplus += 2 * sent[edge] - weights[edge];
      total += weights[edge];
      isMutual &&= 2 * sent[edge] === weights[edge];
    }
    // Beyond the whole numbers that add up exactly, a light edge could hide behind a heavy one.
    if (!isMutual && (surplus !== 0 || total > Number.MAX_SAFE_INTEGER)) return false;
  }
  return true;
}

/** The graph of what each rank sends, and of what it receives. */
function directionsOf({ size, start, neighbours, weights, sent }: ExchangeGraph): Graph[] {
  const received = weights.map((weight, edge) => Math.max(0, weight * (1 - Number.EPSILON) - sent[edge]));
  return [sent, received].map((oneWay) => ({ size, start, neighbours, weights: oneWay }));
}

/** The greatest common divisor of all messages, or 0 if loads are not exact multiples of any. */
function grainOf({ ranks, bytes, everyPair }: Traffic): number {
  let grain = everyPair;
  for (let entry = 0; entry < bytes.length; entry++) {
    if (bytes[entry] === bytes[entry - 1]) continue;
    for (let rest = bytes[entry]; rest > 0; ) {
      const next = grain % rest;
      grain = rest;
      rest = next;
    }
  }
  return Number.isInteger(grain) && (sum(bytes) + everyPair * ranks ** 2) / grain < 2 ** 53 ? grain : 0;
}

/** The least load from `bound` on that one of these links can have. */
function roundUp(bound: number, grain: number, slowness: Float64Array): number {
  if (grain === 0 || bound === 0) return bound;
  return Math.min(...[...new Set(slowness)].map((factor) => Math.ceil(bound / factor / grain) * grain * factor));
}
