import { largest, sum } from '../../support/arrays.js';
import type { Flow, TimedFlow } from '../infer/flows.js';
import { within } from '../step.js';
import type { Arrival, RoundOrder } from './prober.js';

/** A flow at full rate sends at least this many messages in a round, so that one more or less changes little. */
const MESSAGES_IN_A_ROUND = 48;
/** Smaller messages measure latency, and larger ones gain nothing. */
const MESSAGE_BYTES = { least: 2 ** 13, most: 2 ** 22 };
/** The `usual` round outlasts the system's hiccups. It is cut short where the bound on bytes would not last. */
const ROUND_SECONDS = { least: 0.01, usual: 0.05, most: 5 };
/** The bound on bytes should last for this many rounds. */
const ROUNDS_TO_AFFORD = 256;
const TRIALS = { least: 3, most: 6 };
/** The prober counts in C's int. */
const MOST_MESSAGES = 2 ** 31 - 1;

export interface Bounds {
  seconds: number;
  /** That any one node sends. */
  bytes: number;
}

export interface Spent {
  seconds: number;
  rounds: number;
  /** Flows. */
  probes: number;
  /** By all nodes together. */
  bytes: number;
  /** The bound that ended the measuring. */
  stoppedBy?: keyof Bounds;
}

/** Fits rounds to the speed of the network, and keeps them within the bounds. */
export class Pacer {
  readonly spent: Spent = { seconds: 0, rounds: 0, probes: 0, bytes: 0 };
  private readonly sent: Float64Array;
  private readonly start: number;
  private messageBytes = MESSAGE_BYTES.least;
  private roundSeconds = ROUND_SECONDS.usual;

  /** `now` is in seconds. */
  constructor(
    size: number,
    private readonly run: (order: RoundOrder) => Promise<Arrival[]>,
    private readonly bounds: Bounds,
    private readonly now = (): number => performance.now() / 1000,
  ) {
    this.sent = new Float64Array(size);
    this.start = now();
  }

  /** Tries single flows with ever larger messages, until those are large enough for the rate that they reach. */
  async calibrate(): Promise<void> {
    let rate = 0;
    for (let trial = 0, hasGrown = true; trial < (hasGrown ? TRIALS.most : TRIALS.least); trial++) {
      const { length } = this.sent;
      const flows = await this.time([{ source: trial % length, target: (trial + 1) % length }]);
      if (flows === undefined) return;
      rate = Math.max(rate, flows[0].rate);
      const seconds = clamp(this.bounds.bytes / ROUNDS_TO_AFFORD / rate, ROUND_SECONDS.least, ROUND_SECONDS.usual);
      const fitting = 2 ** Math.floor(Math.log2((rate * seconds) / MESSAGES_IN_A_ROUND));
      const messageBytes = clamp(fitting, MESSAGE_BYTES.least, MESSAGE_BYTES.most);
      hasGrown = messageBytes > this.messageBytes;
      this.messageBytes = messageBytes;
      this.roundSeconds = clamp((MESSAGES_IN_A_ROUND * messageBytes) / rate, seconds, ROUND_SECONDS.most);
    }
  }

  /** A `FlowTimer`. */
  readonly time = async (flows: readonly Flow[]): Promise<TimedFlow[] | undefined> => {
    const { spent, bounds, messageBytes, roundSeconds: seconds } = this;
    if (spent.stoppedBy) return undefined;
    const secondsLeft = this.start + bounds.seconds - this.now();
    const bytesLeft = bounds.bytes - largest(flows.map(({ source }) => this.sent[source]));
    const mostMessages = Math.min(MOST_MESSAGES, Math.floor(bytesLeft / messageBytes));
    if (secondsLeft < seconds) return this.stop('seconds');
    if (mostMessages < MESSAGES_IN_A_ROUND) return this.stop('bytes');
    const arrivals = await within(secondsLeft, this.run({ flows, seconds, messageBytes, mostMessages }));
    spent.seconds = this.now() - this.start;
    if (arrivals === undefined) return this.stop('seconds');
    spent.rounds++;
    spent.probes += flows.length;
    spent.bytes += sum(arrivals.map(({ bytes }) => bytes));
    for (const [index, { source }] of flows.entries()) this.sent[source] += arrivals[index].bytes;
    // A flow that ran out of messages would seem slow.
    if (arrivals.some(({ bytes }) => bytes >= mostMessages * messageBytes)) return this.stop('bytes');
    return flows.map((flow, index) => ({ ...flow, rate: arrivals[index].rate }));
  };

  private stop(bound: keyof Bounds): undefined {
    this.spent.stoppedBy = bound;
    return undefined;
  }
}

function clamp(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, value));
}
