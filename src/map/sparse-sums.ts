/** Sums of bytes by key, of which only the first `count` of `keys` are in use. */
export class SparseSums {
  count = 0;
  readonly keys: Int32Array;
  readonly values: Float64Array;
  protected readonly present: Uint8Array;

  constructor(size: number) {
    this.keys = new Int32Array(size + 1);
    this.values = new Float64Array(size);
    this.present = new Uint8Array(size);
  }

  add(key: number, bytes: number): void {
    // The key is always written, and counted only if new: no processor could predict a branch here.
    this.keys[this.count] = key;
    this.count += 1 - this.present[key];
    this.present[key] = 1;
    this.values[key] += bytes;
  }

  take(key: number): number {
    const bytes = this.values[key];
    this.values[key] = 0;
    this.present[key] = 0;
    return bytes;
  }
}
