import type { Network } from '../../fabric/network.js';
import { LoadChange } from '../load-change.js';

/** What a byte costs on an idle link, which keeps hop-bytes low. */
export const HOP_PRICE = 0.04;

/**
 * A smooth stand-in for "lowest busiest link, then lowest hop-bytes". A link costs a high power of its congestion plus
 * a little for each byte. Costs are in bytes: one more byte on one of the busiest links costs about 1.
 */
export class LinkCosts extends LoadChange {
  private squarings = 3;
  private unit = 1;
  private readonly scale: Float64Array;
  private readonly power: Float64Array;
  private readonly copies: Float64Array;

  constructor(
    network: Network,
    readonly load: Float64Array,
  ) {
    super(network);
    this.scale = new Float64Array(load.length);
    this.power = new Float64Array(load.length);
    this.copies = Float64Array.from(network.copies);
  }

  /** Sets the power to `2 ** squarings` and measures costs against the present loads. */
  rescale(squarings: number): void {
    const { load, scale, power } = this;
    const { slowness } = this.network;
    this.squarings = squarings;
    let busiest = 0;
    for (let link = 0; link < load.length; link++) busiest = Math.max(busiest, load[link] * slowness[link]);
    if (busiest <= 0) return;
    let [weighted, total] = [0, 0];
    for (let link = 0; link < load.length; link++) {
      const weight = this.raise((load[link] * slowness[link]) / busiest);
      weighted += weight * load[link] * slowness[link];
      total += weight;
    }
    // A mean over the busiest links, since against one outlier all the others would look idle.
    const reference = weighted / total;
    this.unit = reference / (1 << squarings);
    for (let link = 0; link < load.length; link++) {
      scale[link] = slowness[link] / reference;
      power[link] = this.raise(load[link] * scale[link]);
    }
  }

  /** A link's cost relative to the busiest links, without the price of its bytes. */
  heatOf(link: number): number {
    return this.power[link];
  }

  /** What the pending change would cost. */
  cost(): number {
    const { keys: links, values: delta, load, scale, power, copies } = this;
    let [powers, bytes] = [0, 0];
    for (let index = 0; index < this.count; index++) {
      const link = links[index];
      powers += (this.raise((load[link] + delta[link]) * scale[link]) - power[link]) * copies[link];
      bytes += delta[link] * copies[link];
    }
    return powers * this.unit + bytes * HOP_PRICE;
  }

  commit(): void {
    const { keys: links, values: delta, load, scale, power } = this;
    for (let index = 0; index < this.count; index++) {
      const link = links[index];
      power[link] = this.raise((load[link] + delta[link]) * scale[link]);
    }
    this.applyTo(load);
  }

  private raise(value: number): number {
    let result = value;
    for (let count = this.squarings; count > 0; count--) result *= result;
    return result;
  }
}
