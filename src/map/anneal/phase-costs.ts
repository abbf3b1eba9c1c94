import type { Network } from '../../fabric/network.js';
import { LoadChange } from '../load-change.js';

/** A sum of powers is exact only to about this share of the largest value that it has had. */
const PRECISION = 1e-9;

/**
 * A smooth stand-in for one phase's busiest link: a high norm of its links' congestion, in bytes. Unlike a sum of powers,
 * norms can be added up over phases.
 */
export class PhaseCosts extends LoadChange {
  private squarings = 3;
  /** The congestion that counts as 1. */
  private reference = 1;
  private total = 0;
  private peak = 0;
  private readonly power: Float64Array;

  /** `floor` is a load that a single move may well cause, so that an idle phase too has a scale. */
  constructor(
    network: Network,
    readonly load: Float64Array,
    private readonly floor: number,
  ) {
    super(network);
    this.power = new Float64Array(load.length);
  }

  busiest(): number {
    const { slowness } = this.network;
    let busiest = 0;
    for (let link = 0; link < slowness.length; link++) busiest = Math.max(busiest, this.load[link] * slowness[link]);
    return busiest;
  }

  /** About how many links are as busy as the busiest, just after `rescale`. */
  get busyLinks(): number {
    return Math.max(1, this.total);
  }

  /** Sets the norm's power to `2 ** squarings` and measures it against the present loads. */
  rescale(squarings: number): void {
    const { load, power, network } = this;
    this.squarings = squarings;
    this.reference = Math.max(this.floor, this.busiest());
    this.total = 0;
    for (let link = 0; link < load.length; link++) {
      power[link] = this.powerOf(link, load[link]);
      this.total += power[link] * network.copies[link];
    }
    this.peak = this.total;
  }

  heatOf(link: number): number {
    return this.power[link];
  }

  /** What the pending change adds to the norm. */
  cost(): number {
    if (this.count === 0) return 0;
    const after = Math.max(this.totalAfter(), this.peak * PRECISION);
    return this.reference * (this.root(after) - this.root(this.total));
  }

  /** What it adds to the hop-bytes. */
  hopBytes(): number {
    const { keys: links, values: delta, network } = this;
    let bytes = 0;
    for (let index = 0; index < this.count; index++) bytes += delta[links[index]] * network.copies[links[index]];
    return bytes;
  }

  commit(): void {
    const { keys: links, values: delta, load, power } = this;
    this.total = this.totalAfter();
    this.peak = Math.max(this.peak, this.total);
    for (let index = 0; index < this.count; index++) {
      const link = links[index];
      power[link] = this.powerOf(link, load[link] + delta[link]);
    }
    this.applyTo(load);
    if (this.total < this.peak * Math.sqrt(PRECISION)) this.rescale(this.squarings);
  }

  private totalAfter(): number {
    const { keys: links, values: delta, load, power, network } = this;
    let total = this.total;
    for (let index = 0; index < this.count; index++) {
      const link = links[index];
      total += (this.powerOf(link, load[link] + delta[link]) - power[link]) * network.copies[link];
    }
    return total;
  }

  private powerOf(link: number, bytes: number): number {
    let result = (bytes * this.network.slowness[link]) / this.reference;
    for (let count = this.squarings; count > 0; count--) result *= result;
    return result;
  }

  /** Square roots are rounded alike on every machine, and `**` is not. */
  private root(value: number): number {
    let result = value;
    for (let count = this.squarings; count > 0; count--) result = Math.sqrt(result);
    return result;
  }
}
