/** Sums of bytes by key, of which only the first `count` of `keys` are in use. */
export class SparseSums {
  count = 0;
  readonly keys: Int32Array;
  readonly values: Float64Array;
  private readonly present: Uint8Array;

  constructor(size: number) {
    this.keys = new Int32Array(size);
    this.values = new Float64Array(size);
    this.present = new Uint8Array(size);
  }

  add(key: number, bytes: number): void {
    if (this.present[key] === 0) {
      this.present[key] = 1;
      this.keys[this.count++] = key;
    }
    this.values[key] += bytes;
  }

  take(key: number): number {
    const bytes = this.values[key];
    this.values[key] = 0;
    this.present[key] = 0;
    return bytes;
  }
}
