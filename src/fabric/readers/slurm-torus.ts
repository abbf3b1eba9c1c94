import { countHosts, expandHostlist } from '../../input/hostlist.js';
import { checkLimit } from '../../input/limits.js';
import { product } from '../../support/arrays.js';
import { at, type ErrorDetails, InputError } from '../../support/errors.js';
import { type Fabric, FabricBuilder } from '../fabric.js';
import { positionOf } from '../shape.js';
import { checkListed } from './listed-names.js';

/** A ring is a torus of one dimension. The first dimension varies fastest, as in Slurm. */
export interface TorusEntry {
  name: string;
  dims: number[];
  /** Boxes of the torus, each with a hostlist of its hosts in order. */
  regions: { anchor: number[]; dims: number[]; nodes: string }[];
  place: ErrorDetails;
}

/** Builds topology/ring and topology/torus3d, with a switch at each position. Separate toruses stay disjoint. */
export function buildToruses(toruses: TorusEntry[], origin: string): Fabric {
  let size = 0;
  const names = new Set<string>();
  for (const { name, dims, place } of toruses) {
    if (names.has(name)) throw new InputError(`${name} is defined twice`, place);
    names.add(name);
    size += product(dims);
    at(place, () => checkLimit('hosts', size));
  }
  checkListed(
    'hosts',
    toruses.flatMap(({ regions, place }) => regions.map(({ nodes }) => [nodes, place] as const)),
  );
  const builder = new FabricBuilder();
  for (const torus of toruses) {
    const { name, dims } = torus;
    const positions = Array.from({ length: product(dims) }, (_, index) => positionOf(index, dims));
    const switches = positions.map((position) => builder.addSwitch({ name: `${name}:${position.join(':')}` }));
    const switchAt = (position: number[]): number =>
      switches[position.reduceRight((index, value, axis) => index * dims[axis] + (value % dims[axis]), 0)];
    for (const position of positions) {
      for (const [axis, size] of dims.entries()) {
        const next = position.with(axis, position[axis] + 1);
        if (size > 1) builder.connectSwitches({ switch: switchAt(position) }, { switch: switchAt(next) });
      }
    }
    for (const { host, position } of locateHosts(torus)) builder.connectHosts([host], switchAt(position));
  }
  return { ...builder.build(origin), shape: { kind: 'torus', dims: toruses.map(({ dims }) => dims) } };
}

export function locateHosts({ name, dims, regions, place }: TorusEntry): { host: string; position: number[] }[] {
  return regions.flatMap((region) => {
    const hosts = expandHostlist(region.nodes);
    if (hosts.length > product(region.dims)) {
      throw new InputError(`${name} has ${hosts.length} nodes for ${region.dims.join('x')} positions`, place);
    }
    return hosts.map((host, index) => ({
      host,
      position: positionOf(index, region.dims).map((value, axis) => (value + region.anchor[axis]) % dims[axis]),
    }));
  });
}

export function ringOf(name: string, nodes: string, place: ErrorDetails): TorusEntry {
  const dims = [at(place, () => countHosts(nodes))];
  return { name, dims, regions: [{ anchor: [0], dims, nodes }], place };
}
