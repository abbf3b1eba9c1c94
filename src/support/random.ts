/** A seeded xorshift generator: the same numbers on every machine, and cheap enough for inner loops. */
export class Random {
  private state: number;

  constructor(seed: number) {
    // Neighbouring seeds must not give neighbouring streams, and the state must not be 0.
    const mixed = Math.imul(seed ^ 0x9e3779b9, 0x85ebca6b);
    this.state = Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) || 1;
  }

  /** A number above 0 and below 1. */
  fraction(): number {
    let { state } = this;
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    this.state = state;
    return (state >>> 0) / 2 ** 32;
  }

  below(limit: number): number {
    return (this.fraction() * limit) | 0;
  }
}
