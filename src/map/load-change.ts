import { type Network, routeBetween } from '../fabric/network.js';
import { SparseSums } from './sparse-sums.js';

/** A change of link loads that is weighed before it is made. Its cost follows the links touched, not the network. */
export class LoadChange extends SparseSums {
  constructor(protected readonly network: Network) {
    super(network.slowness.length);
  }

  addFlow(source: number, target: number, bytes: number): void {
    this.add(source, bytes);
    this.add(this.network.nodeCount + target, bytes);
    this.addRoute(routeBetween(this.network, source, target), bytes);
  }

  addRoute(route: number, bytes: number): void {
    const { routeStart, routeLinks, routeShares } = this.network;
    for (let step = routeStart[route], end = routeStart[route + 1]; step < end; step++) {
      this.add(routeLinks[step], routeShares ? bytes * routeShares[step] : bytes);
    }
  }

  applyTo(load: Float64Array): void {
    for (let index = 0; index < this.count; index++) load[this.keys[index]] += this.take(this.keys[index]);
    this.count = 0;
  }

  clear(): void {
    for (let index = 0; index < this.count; index++) this.take(this.keys[index]);
    this.count = 0;
  }
}
