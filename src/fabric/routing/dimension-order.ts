import { ADAPTER, type Fabric } from '../fabric.js';
import { type Toruses, type TorusPlace, torusLocator } from '../shape.js';
import type { Carry, RouteModel } from './route-model.js';

/** Routes on a torus: along each axis in turn, the short way round, and half each way where both are as long. */
export class DimensionOrder implements RouteModel {
  private readonly places: TorusPlace[];
  private readonly farEnd: Int32Array;
  /** For each switch and axis, the links to the next and to the previous position. */
  private readonly ahead: number[][];
  private readonly back: number[][];
  private destination: number[] = [];

  constructor({ switches, links }: Fabric, shape: Toruses) {
    const locate = torusLocator(shape);
    this.places = switches.map((_, index) => locate(index));
    this.farEnd = Int32Array.from(links, ({ to }) => to);
    this.ahead = switches.map(() => []);
    this.back = switches.map(() => []);
    // The first link of each cable points along its axis.
    for (let link = 0; link < links.length; link += 2) {
      const { from, to } = links[link];
      if (from === ADAPTER) continue;
      const axis = this.places[from].position.findIndex((value, index) => value !== this.places[to].position[index]);
      this.ahead[from][axis] = link;
      this.back[to][axis] = link ^ 1;
    }
  }

  aimAt(destination: number): void {
    this.destination = this.places[destination].position;
  }

  hopsFrom(source: number): number {
    const { dims } = this.places[source];
    let hops = 0;
    for (let axis = 0; axis < dims.length; axis++) {
      const steps = this.stepsAhead(source, axis);
      hops += Math.min(steps, dims[axis] - steps);
    }
    return hops;
  }

  spread(source: number, carry: Carry): void {
    const { dims } = this.places[source];
    for (let axis = 0, corner = source; axis < dims.length; axis++) {
      const ahead = this.stepsAhead(source, axis);
      const back = dims[axis] - ahead;
      const share = ahead === back ? 0.5 : 1;
      const from = corner;
      if (ahead <= back) corner = this.walk(from, this.ahead, axis, ahead, share, carry);
      if (back <= ahead) corner = this.walk(from, this.back, axis, back, share, carry);
    }
  }

  firstPath(source: number): { links: number[]; paths: number } {
    const links: number[] = [];
    let at = source;
    this.spread(source, (link) => {
      if (this.farEnd[link ^ 1] !== at) return;
      links.push(link);
      at = this.farEnd[link];
    });
    const ties = this.places[source].dims.filter((size, axis) => 2 * this.stepsAhead(source, axis) === size);
    return { links, paths: 2 ** ties.length };
  }

  private stepsAhead(source: number, axis: number): number {
    const { dims, position } = this.places[source];
    return (this.destination[axis] - position[axis] + dims[axis]) % dims[axis];
  }

  private walk(from: number, way: number[][], axis: number, steps: number, share: number, carry: Carry): number {
    let at = from;
    for (let step = 0; step < steps; step++) {
      carry(way[at][axis], share);
      at = this.farEnd[way[at][axis]];
    }
    return at;
  }
}
