import type { Network } from '../../fabric/network.js';
import { LoadChange } from '../load-change.js';

/** What a byte costs on an idle link, which keeps hop-bytes low. */
export const HOP_PRICE = 0.02;

export interface SwitchCare {
  /** The least that a byte on the busiest switch links costs. */
  price: number;
  /** Below this share of the busiest link they count as idle, or they would stand in the way of every move. */
  floor: number;
}

/**
 * A smooth stand-in for "lowest busiest link, then lowest hop-bytes". A link costs a high power of its congestion plus
 * a little for each byte. Costs are in bytes: one more byte on one of the busiest links costs about 1.
 */
export class LinkCosts extends LoadChange {
  private squarings = 3;
  /** Since `rescale`: the cost that was shed, and what shedding every load of the busy links would be worth. */
  private shed = 0;
  private pressure = 0;
  private pending = 0;
  private readonly scale: Float64Array;
  private readonly power: Float64Array;
  /** What a link's power costs. */
  private readonly unit: Float64Array;
  private readonly copies: Float64Array;

  constructor(
    network: Network,
    readonly load: Float64Array,
  ) {
    super(network);
    this.scale = new Float64Array(load.length);
    this.power = new Float64Array(load.length);
    this.unit = new Float64Array(load.length);
    this.copies = Float64Array.from(network.copies);
  }

  /**
   * Sets the power to `2 ** squarings` and measures costs against the present loads. With `care`, the busiest links between
   * switches count even while the nodes' own are busier.
   */
  rescale(squarings: number, care?: SwitchCare): void {
    const { length } = this.load;
    const firstSwitchLink = 2 * this.network.nodeCount;
    this.squarings = squarings;
    this.shed = 0;
    const reference = this.referenceOf(0, length);
    if (reference === 0) return;
    this.measure(0, length, reference, 1);
    const between = care ? Math.max(this.referenceOf(firstSwitchLink, length), care.floor * reference) : reference;
    if (care && this.raise(between / reference) < care.price)
      this.measure(firstSwitchLink, length, between, care.price);
    this.pressure = this.total() * (1 << squarings);
  }

  /** About the share by which the busy links have become lighter since `rescale`. */
  get relief(): number {
    return this.shed / this.pressure || 0;
  }

  /** About what one more byte on a link costs, beyond its price on an idle one. */
  heatOf(link: number): number {
    return (this.power[link] * this.unit[link] * this.scale[link] * (1 << this.squarings)) / this.copies[link];
  }

  /** What more bytes out of a node and into it would cost on its own link. */
  costAt(node: number, out: number, back: number): number {
    const { load, scale, power, unit } = this;
    const down = this.network.nodeCount + node;
    return (
      (this.raise((load[node] + out) * scale[node]) - power[node]) * unit[node] +
      (this.raise((load[down] + back) * scale[down]) - power[down]) * unit[down] +
      (out + back) * HOP_PRICE
    );
  }

  /** What the pending change would cost. */
  cost(): number {
    const { keys: links, values: delta, load, scale, power, unit, copies, count } = this;
    let powers = 0;
    let bytes = 0;
    for (let index = 0; index < count; index++) {
      const link = links[index];
      powers += (this.raise((load[link] + delta[link]) * scale[link]) - power[link]) * unit[link];
      bytes += delta[link] * copies[link];
    }
    this.pending = powers + bytes * HOP_PRICE;
    return this.pending;
  }

  commit(): void {
    const { keys: links, values: delta, load, scale, power } = this;
    for (let index = 0; index < this.count; index++) {
      const link = links[index];
      power[link] = this.raise((load[link] + delta[link]) * scale[link]);
    }
    this.shed -= this.pending;
    this.applyTo(load);
  }

  /** A mean over the busiest of these links, since against one outlier all the others would look idle. */
  private referenceOf(first: number, end: number): number {
    const { load } = this;
    const { slowness } = this.network;
    let busiest = 0;
    for (let link = first; link < end; link++) busiest = Math.max(busiest, load[link] * slowness[link]);
    if (busiest <= 0) return 0;
    let weighted = 0;
    let total = 0;
    for (let link = first; link < end; link++) {
      const weight = this.raise((load[link] * slowness[link]) / busiest);
      weighted += weight * load[link] * slowness[link];
      total += weight;
    }
    return weighted / total;
  }

  private measure(first: number, end: number, reference: number, price: number): void {
    const { load, scale, power, unit, copies } = this;
    const { slowness } = this.network;
    for (let link = first; link < end; link++) {
      scale[link] = slowness[link] / reference;
      power[link] = this.raise(load[link] * scale[link]);
      unit[link] = (price * copies[link] * reference) / (1 << this.squarings);
    }
  }

  private total(): number {
    const { power, unit } = this;
    let total = 0;
    for (let link = 0; link < power.length; link++) total += power[link] * unit[link];
    return total;
  }

  private raise(value: number): number {
    let result = value;
    for (let count = this.squarings; count > 0; count--) result *= result;
    return result;
  }
}
