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
    const { keys, values, present } = this;
    let { count } = this;
    // As `add`, with the count in a register.
    for (let step = routeStart[route], end = routeStart[route + 1]; step < end; step++) {
      const link = routeLinks[step];
      keys[count] = link;
      count += 1 - present[link];
      present[link] = 1;
      values[link] += routeShares ? bytes * routeShares[step] : bytes;
    }
    this.count = count;
  }

  applyTo(load: Float64Array): void {
    for (let index = 0; index < this.count; index++) load[this.keys[index]] += this.take(this.keys[index]);
    this.count = 0;
  }

  clear(): void {
    const { keys, values, present, count } = this;
    for (let index = 0; index < count; index++) {
      values[keys[index]] = 0;
      present[keys[index]] = 0;
    }
    this.count = 0;
  }
}
