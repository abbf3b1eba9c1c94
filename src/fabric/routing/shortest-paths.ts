import { ADAPTER, type Fabric, linksBySwitch } from '../fabric.js';
import type { Carry, RouteModel } from './route-model.js';

/** The model for trees and for cabling of no stated shape: traffic is spread evenly over all shortest paths. */
export class ShortestPaths implements RouteModel {
  /** Links from each switch to the destination; -1 where it cannot be reached. */
  readonly distance: Int32Array;
  private readonly pathCount: Float64Array;
  private readonly outgoing: number[][];
  private readonly farEnd: Int32Array;
  private readonly queue: Int32Array;
  private readonly flow: Float64Array;
  /** For each switch, its links that lead one step nearer to the destination. */
  private readonly onward: number[][];

  constructor(fabric: Fabric) {
    const count = fabric.switches.length;
    this.farEnd = Int32Array.from(fabric.links, ({ to }) => to);
    this.outgoing = linksBySwitch(fabric).map((links) => links.filter((link) => this.farEnd[link] !== ADAPTER));
    this.distance = new Int32Array(count);
    this.pathCount = new Float64Array(count);
    this.queue = new Int32Array(count);
    this.flow = new Float64Array(count);
    this.onward = fabric.switches.map(() => []);
  }

  aimAt(destination: number): void {
    const { distance, pathCount, queue, onward, farEnd } = this;
    distance.fill(-1);
    pathCount.fill(0);
    distance[destination] = 0;
    pathCount[destination] = 1;
    queue[0] = destination;
    for (let head = 0, tail = 1; head < tail; head++) {
      const current = queue[head];
      onward[current].length = 0;
      for (const link of this.outgoing[current]) {
        const next = farEnd[link];
        if (distance[next] < 0) {
          distance[next] = distance[current] + 1;
          queue[tail++] = next;
        } else if (distance[next] < distance[current]) {
          pathCount[current] += pathCount[next];
          onward[current].push(link);
        }
      }
    }
  }

  hopsFrom(source: number): number {
    return this.distance[source];
  }

  spread(source: number, carry: Carry): void {
    const { pathCount, queue, flow, farEnd } = this;
    queue[0] = source;
    flow[source] = 1;
    for (let head = 0, tail = 1; head < tail; head++) {
      const current = queue[head];
      for (const link of this.onward[current]) {
        const next = farEnd[link];
        const share = (flow[current] * pathCount[next]) / pathCount[current];
        if (flow[next] === 0) queue[tail++] = next;
        flow[next] += share;
        carry(link, share);
      }
      flow[current] = 0;
    }
  }

  /** It takes the lowest port at each step. */
  firstPath(source: number): { links: number[]; paths: number } {
    const links: number[] = [];
    for (let at = source; this.distance[at] > 0; at = this.farEnd[this.onward[at][0]]) links.push(this.onward[at][0]);
    return { links, paths: this.pathCount[source] };
  }
}
