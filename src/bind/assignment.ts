import type { LinkRoute } from './wiring.js';

/** Who goes where inside one node: `size` items, each a rank or a group of ranks, on as many places. */
export interface Assignment {
  size: number;
  slowness: readonly number[];
  layers: Layer[];
  /** An item fits only a place of its own kind. */
  kinds: readonly number[];
}

/** One kind of traffic, and the links that it takes. Both are by `from * size + to`. */
export interface Layer {
  /** Between items. From an item to itself stands for its traffic with other nodes. */
  bytes: Float64Array;
  /** Between places. From a place to itself is the way to its adapter and back. */
  routes: LinkRoute[];
}

export const UNPLACED = -1;

/** The loads of a partial assignment. */
export class Loads {
  readonly placeOf: Int32Array;
  /** Load over bandwidth, by link. */
  readonly congestion: Float64Array;
  /** The sum of the squares of the congestions, which prefers short routes and even use. */
  squares = 0;
  /** The links visited so far. */
  work = 0;

  constructor(readonly problem: Assignment) {
    this.placeOf = new Int32Array(problem.size).fill(UNPLACED);
    this.congestion = new Float64Array(problem.slowness.length);
  }

  /** Returns the highest congestion among the links that this changed. */
  put(item: number, place: number): number {
    this.placeOf[item] = place;
    return this.carryAll(item, 1);
  }

  lift(item: number): void {
    this.carryAll(item, -1);
    this.placeOf[item] = UNPLACED;
  }

  busiest(): number {
    let most = 0;
    for (let link = 0; link < this.congestion.length; link++)
      if (this.congestion[link] > most) most = this.congestion[link];
    this.work += this.congestion.length >> 2;
    return most;
  }

  private carryAll(item: number, sign: number): number {
    const { size, layers } = this.problem;
    const { placeOf } = this;
    const place = placeOf[item];
    let most = 0;
    for (let index = 0; index < layers.length; index++) {
      const { bytes, routes } = layers[index];
      for (let other = 0; other < size; other++) {
        if (placeOf[other] === UNPLACED) continue;
        const out = bytes[item * size + other];
        const back = other === item ? 0 : bytes[other * size + item];
        if (out > 0) most = Math.max(most, this.carry(routes[place * size + placeOf[other]], sign * out));
        if (back > 0) most = Math.max(most, this.carry(routes[placeOf[other] * size + place], sign * back));
      }
      this.work += size;
    }
    return most;
  }

  private carry(route: LinkRoute, bytes: number): number {
    const { congestion } = this;
    const { slowness } = this.problem;
    let most = 0;
    for (let step = 0; step < route.length; step++) {
      const before = congestion[route[step]];
      const after = before + bytes * slowness[route[step]];
      congestion[route[step]] = after;
      this.squares += after * after - before * before;
      if (after > most) most = after;
    }
    this.work += route.length + 1;
    return most;
  }
}

export function loadsOf(problem: Assignment, placeOf: ArrayLike<number>): Loads {
  const loads = new Loads(problem);
  for (let item = 0; item < problem.size; item++) loads.put(item, placeOf[item]);
  return loads;
}

/** Bytes both ways between two different items, over all layers. */
export function bytesBetween({ size, layers }: Assignment, a: number, b: number): number {
  let total = 0;
  if (a !== b) for (const { bytes } of layers) total += bytes[a * size + b] + bytes[b * size + a];
  return total;
}

/** Whether `a` is lower than `b` by more than rounding. */
export function isLower(a: number, b: number): boolean {
  return a < b * (1 - 1e-9);
}
