/**
 * Hands out arrays from two buffers, last in and first out. Recursive bisection needs tens of thousands of short-lived
 * arrays, and allocating each would take as long as filling it.
 */
export class Scratch {
  private readonly ints: Int32Array;
  private readonly floats: Float64Array;
  private intsUsed = 0;
  private floatsUsed = 0;

  constructor(ints: number, floats: number) {
    this.ints = new Int32Array(ints);
    this.floats = new Float64Array(floats);
  }

  /** The contents are arbitrary. */
  int32(length: number): Int32Array {
    if (this.intsUsed + length > this.ints.length) return new Int32Array(length);
    this.intsUsed += length;
    return this.ints.subarray(this.intsUsed - length, this.intsUsed);
  }

  float64(length: number): Float64Array {
    if (this.floatsUsed + length > this.floats.length) return new Float64Array(length);
    this.floatsUsed += length;
    return this.floats.subarray(this.floatsUsed - length, this.floatsUsed);
  }

  /** Takes back, afterwards, every array that `work` took. */
  within<T>(work: () => T): T {
    const { intsUsed, floatsUsed } = this;
    const result = work();
    this.intsUsed = intsUsed;
    this.floatsUsed = floatsUsed;
    return result;
  }
}
