/** A binary heap of vertices, highest gain first, whose gains can change while they wait. */
export class GainHeap {
  size = 0;
  private readonly vertices: Int32Array;
  private readonly gains: Float64Array;
  /** Each vertex's place in the heap plus one, or 0. */
  private readonly place: Int32Array;

  constructor(capacity: number) {
    this.vertices = new Int32Array(capacity);
    this.gains = new Float64Array(capacity);
    this.place = new Int32Array(capacity);
  }

  get topGain(): number {
    return this.size > 0 ? this.gains[0] : Number.NEGATIVE_INFINITY;
  }

  /** Adds a vertex or changes its gain. */
  set(vertex: number, gain: number): void {
    const index = this.place[vertex] - 1;
    if (index < 0) this.raise(this.size++, vertex, gain);
    else if (gain > this.gains[index]) this.raise(index, vertex, gain);
    else this.lower(index, vertex, gain);
  }

  pop(): number {
    const top = this.vertices[0];
    const last = --this.size;
    if (last > 0) this.lower(0, this.vertices[last], this.gains[last]);
    this.place[top] = 0;
    return top;
  }

  clear(): void {
    for (let index = 0; index < this.size; index++) this.place[this.vertices[index]] = 0;
    this.size = 0;
  }

  // The newest of equal gains goes first, which keeps a run of moves in one region.
  private raise(from: number, vertex: number, gain: number): void {
    let index = from;
    for (let parent = (index - 1) >> 1; index > 0 && this.gains[parent] <= gain; parent = (index - 1) >> 1) {
      this.put(index, this.vertices[parent], this.gains[parent]);
      index = parent;
    }
    this.put(index, vertex, gain);
  }

  private lower(from: number, vertex: number, gain: number): void {
    const { gains, size } = this;
    let index = from;
    for (let child = 2 * index + 1; child < size; child = 2 * index + 1) {
      if (child + 1 < size && gains[child + 1] > gains[child]) child++;
      if (gains[child] <= gain) break;
      this.put(index, this.vertices[child], gains[child]);
      index = child;
    }
    this.put(index, vertex, gain);
  }

  private put(index: number, vertex: number, gain: number): void {
    this.vertices[index] = vertex;
    this.gains[index] = gain;
    this.place[vertex] = index + 1;
  }
}
