import { type Network, routeBetween } from '../fabric/network.js';

/** A change of link loads that is weighed before it is made. Its cost follows the links touched, not the network. */
export class LoadChange {
  /** The first `count` of `links` are touched, and `delta` holds the change of each by link. */
  count = 0;
  readonly links: Int32Array;
  readonly delta: Float64Array;
  private readonly touched: Uint8Array;

  constructor(protected readonly network: Network) {
    const { length } = network.slowness;
    this.links = new Int32Array(length);
    this.delta = new Float64Array(length);
    this.touched = new Uint8Array(length);
  }

  addFlow(source: number, target: number, bytes: number): void {
    this.addLink(source, bytes);
    this.addLink(this.network.nodeCount + target, bytes);
    this.addRoute(routeBetween(this.network, source, target), bytes);
  }

  addRoute(route: number, bytes: number): void {
    const { routeStart, routeLinks, routeShares } = this.network;
    for (let step = routeStart[route], end = routeStart[route + 1]; step < end; step++) {
      this.addLink(routeLinks[step], routeShares ? bytes * routeShares[step] : bytes);
    }
  }

  addLink(link: number, bytes: number): void {
    if (this.touched[link] === 0) {
      this.touched[link] = 1;
      this.links[this.count++] = link;
    }
    this.delta[link] += bytes;
  }

  applyTo(load: Float64Array): void {
    for (let index = 0; index < this.count; index++) load[this.links[index]] += this.delta[this.links[index]];
    this.clear();
  }

  clear(): void {
    for (let index = 0; index < this.count; index++) {
      this.delta[this.links[index]] = 0;
      this.touched[this.links[index]] = 0;
    }
    this.count = 0;
  }
}
