// PTRAM's hybrid metric (Mirsadeghi, 2017, section 3.4): hop-bytes plus the maximum, mean and variance of congestion.
// The thesis states no unit, yet the variance grows with its square, so the unit is a parameter here.
import type { Network } from '../../fabric/network.js';
import { LoadChange } from '../load-change.js';

export interface HybridTerms {
  hopBytes: number;
  maximum: number;
  /** Mean and variance are over the links that carry anything. */
  mean: number;
  variance: number;
  hybrid: number;
}

interface Sums {
  used: number;
  bytes: number;
  congestion: number;
  squares: number;
  maximum: number;
}

/** The metric of link loads that only grow, kept up to date in time proportional to the links that change. */
export class HybridMetric {
  readonly load: Float64Array;
  private sums: Sums = { used: 0, bytes: 0, congestion: 0, squares: 0, maximum: 0 };

  constructor(
    private readonly network: Network,
    initial: Float64Array,
    private readonly unit: number,
  ) {
    this.load = new Float64Array(initial.length);
    const change = new LoadChange(network);
    for (const [link, bytes] of initial.entries()) change.add(link, bytes);
    this.commit(change);
  }

  termsAfter(change: LoadChange): HybridTerms {
    const { used, bytes, congestion, squares, maximum } = this.sumsAfter(change);
    const mean = used > 0 ? congestion / used : 0;
    const variance = used > 0 ? squares / used - mean * mean : 0;
    return { hopBytes: bytes, maximum, mean, variance, hybrid: bytes + maximum + mean + variance };
  }

  commit(change: LoadChange): void {
    this.sums = this.sumsAfter(change);
    change.applyTo(this.load);
  }

  private sumsAfter({ count, keys: links, values: delta }: LoadChange): Sums {
    const { slowness, copies } = this.network;
    let { used, bytes, congestion, squares, maximum } = this.sums;
    for (let index = 0; index < count; index++) {
      const link = links[index];
      const before = (this.load[link] * slowness[link]) / this.unit;
      const after = before + (delta[link] * slowness[link]) / this.unit;
      if (before === 0 && after > 0) used += copies[link];
      bytes += (copies[link] * delta[link]) / this.unit;
      congestion += copies[link] * (after - before);
      squares += copies[link] * (after * after - before * before);
      maximum = Math.max(maximum, after);
    }
    return { used, bytes, congestion, squares, maximum };
  }
}
