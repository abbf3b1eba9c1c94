import type { Probing } from './contention.js';
import { type FlowTimer, isSlow, shuffled } from './flows.js';

const REPEATS = 2;
/** Suspects are tried a few at a time, so that they fill no uplink, and in no more rounds than this. */
const MOST_BATCHES = 4;

/** Notes the best rate that each node has sent or received at. */
export class BestRates {
  private readonly rates: Float64Array;

  constructor(
    size: number,
    private readonly inner: FlowTimer,
  ) {
    this.rates = new Float64Array(size);
  }

  readonly timer: FlowTimer = async (flows) => {
    const timed = await this.inner(flows);
    for (const { source, target, rate } of timed ?? [])
      for (const node of [source, target]) this.rates[node] = Math.max(this.rates[node], rate);
    return timed;
  };

  /** The nodes that stay slow on an idle network, with their rates. At a bound, none is accused. */
  async findSlowLinks({ linkRate, random }: Pick<Probing, 'linkRate' | 'random'>): Promise<Map<number, number>> {
    const nodes = [...this.rates.keys()];
    const isSuspect = (node: number): boolean => isSlow({ rate: this.rates[node] }, linkRate);
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      const suspects = nodes.filter(isSuspect);
      const sound = nodes.filter((node) => !isSuspect(node));
      const count = Math.ceil(suspects.length / MOST_BATCHES);
      if (count > sound.length) return new Map();
      while (suspects.length > 0) {
        const targets = shuffled(sound, random);
        const flows = suspects.splice(0, count).map((source, index) => ({ source, target: targets[index] }));
        if ((await this.timer(flows)) === undefined) return new Map();
      }
    }
    return new Map(nodes.filter(isSuspect).map((node) => [node, this.rates[node]]));
  }
}
