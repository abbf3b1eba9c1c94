import { buildDragonfly } from '../../src/fabric/readers/dragonfly.ts';
import { positionOf } from '../../src/fabric/shape.ts';
import { product } from '../../src/support/arrays.ts';
import { fabricOf } from './index.js';

/** Host `nI` is at the Ith position, counted along x first. */
export const torusOf = (dims) => fabricOf(`TorusName=t Dims=${dims.join('x')} Nodes=n[0-${product(dims) - 1}]\n`);

export const hostsWhere = (dims, isWanted) =>
  Array.from({ length: product(dims) }, (_, index) => index)
    .filter((index) => isWanted(...positionOf(index, dims)))
    .map((index) => `n${index}`);

/** Hosts are numbered switch by switch, and switches group by group. */
export function dragonflyOf(groups, switches, hosts, options) {
  const places = Array.from({ length: groups * switches * hosts }, (_, index) => ({
    host: `n${index}`,
    group: `g${Math.floor(index / hosts / switches)}`,
    switch: `s${Math.floor(index / hosts) % switches}`,
  }));
  return buildDragonfly(places, 'a dragonfly', options);
}
