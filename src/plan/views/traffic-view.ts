// Traffic by rank, node and switch, classed by the switches that it crosses, after INTAP-MPI (Subramoni, 2013).
// Its heat maps have a cell for each pair; ours have one for each pair of bins, so that their size is bounded.
import type { Traffic } from '../../pattern/traffic.js';
import { lookUp, range, sum } from '../../support/arrays.js';
import type { Routing, Site } from '../routing.js';
import { binsOf } from './bins.js';
import { matricesByHops } from './hop-matrices.js';
import { leavesOf, switchOfEnd } from './levels.js';
import type { Grain, TrafficView } from './views.js';

const MOST_BINS = 64;

export function viewTraffic({ fabric, hosts }: Site, traffic: Traffic, routing: Routing): Record<Grain, TrafficView> {
  const { network, placement, endOfRank, nodeOfEnd } = routing;
  const leaves = leavesOf(fabric, network, nodeOfEnd);
  const placeOfLeaf = new Map(leaves.map((leaf, place) => [leaf, place]));
  const leafOfEnd = nodeOfEnd.map((_, end) => placeOfLeaf.get(switchOfEnd(fabric, network, end)) ?? 0);
  const view = (itemOfRank: Int32Array, count: number, nameOf: (item: number) => string): TrafficView => {
    const { labels, perBin } = binsOf(count, MOST_BINS, nameOf);
    const binOfRank = itemOfRank.map((item) => Math.floor(item / perBin));
    return { labels, perBin, ...flatten(matricesByHops(traffic, routing, binOfRank, labels.length), labels.length) };
  };
  return {
    rank: view(range(traffic.ranks), traffic.ranks, String),
    node: view(placement, hosts.length, (node) => hosts[node]),
    switch: view(lookUp(leafOfEnd, endOfRank), leaves.length, (leaf) => fabric.switches[leaves[leaf]].name),
  };
}

function flatten(matrices: Float64Array[], bins: number): Omit<TrafficView, 'labels' | 'perBin'> {
  const classes = matrices.flatMap((matrix, hops) => (sum(matrix) > 0 ? { hops, matrix } : []));
  const totals = Array.from({ length: bins ** 2 }, (_, cell) => sum(classes.map(({ matrix }) => matrix[cell])));
  const meanHops = totals.map((total, cell) => {
    const crossings = sum(classes.map(({ hops, matrix }) => hops * matrix[cell]));
    return total === 0 ? 0 : Math.round((10 * crossings) / total) / 10;
  });
  const byHops = classes.map(({ hops, matrix }) => ({
    hops,
    sent: Array.from({ length: bins }, (_, row) => Math.round(sum(matrix.subarray(row * bins, (row + 1) * bins)))),
  }));
  return { bytes: totals.map(Math.round), meanHops, byHops };
}
