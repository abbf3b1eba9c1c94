// Improves a bisection by moving vertices one at a time and keeping the best prefix (Fiduccia and Mattheyses, 1982).
// Each move leaves the side that is too heavy, so the same passes also restore an exact balance.
import type { MassGraph } from './coarsen.js';
import { GainHeap } from './heap.js';

const PASSES = { quick: 2, thorough: 8 };

export interface Balance {
  /** The mass that side 0 should have. */
  target: number;
  tolerance: number;
}

/** Holds the working arrays, so that thousands of small bisections allocate nothing. */
export class BisectionRefiner {
  /** The cut, and the mass beyond the tolerance, after the last call. */
  cut = 0;
  excess = 0;
  private surplus = 0;
  private readonly heaps: [GainHeap, GainHeap];
  private readonly gain: Float64Array;
  /** The number of a vertex's edges that are cut. */
  private readonly crossing: Int32Array;
  private readonly locked: Uint8Array;
  private readonly moves: Int32Array;

  constructor(
    capacity: number,
    private readonly quick: boolean,
  ) {
    this.heaps = [new GainHeap(capacity), new GainHeap(capacity)];
    this.gain = new Float64Array(capacity);
    this.crossing = new Int32Array(capacity);
    this.locked = new Uint8Array(capacity);
    this.moves = new Int32Array(capacity);
  }

  refine(graph: MassGraph, side: Uint8Array, { target, tolerance }: Balance): void {
    this.measure(graph, side, target);
    // How many moves in a row may fail to help before a pass gives up.
    const patience = Math.min(Math.max(12, graph.size >> 3), 60 + (graph.size >> 6)) >> Number(this.quick);
    const passes = this.quick ? PASSES.quick : PASSES.thorough;
    for (let pass = 0; pass < passes; pass++) if (!this.improve(graph, side, tolerance, patience)) break;
  }

  private measure({ size, start, neighbours, weights, mass }: MassGraph, side: Uint8Array, target: number): void {
    let [cut, surplus] = [0, -target];
    for (let vertex = 0; vertex < size; vertex++) {
      let outside = 0;
      let inside = 0;
      let crossing = 0;
      for (let edge = start[vertex], end = start[vertex + 1]; edge < end; edge++) {
        if (side[neighbours[edge]] === side[vertex]) inside += weights[edge];
        else {
          outside += weights[edge];
          crossing++;
        }
      }
      this.gain[vertex] = outside - inside;
      this.crossing[vertex] = crossing;
      cut += outside;
      if (side[vertex] === 0) surplus += mass[vertex];
    }
    this.cut = cut / 2;
    this.surplus = surplus;
  }

  /** One pass. Returns whether it found anything better. */
  private improve(graph: MassGraph, side: Uint8Array, tolerance: number, patience: number): boolean {
    const { heaps, gain, crossing, locked, moves } = this;
    for (let vertex = 0; vertex < graph.size; vertex++) {
      if (crossing[vertex] > 0) heaps[side[vertex]].set(vertex, gain[vertex]);
    }
    let bestExcess = Math.max(0, Math.abs(this.surplus) - tolerance);
    let bestCut = this.cut;
    let kept = 0;
    let made = 0;
    while (made - kept < patience) {
      const balanced = Math.abs(this.surplus) <= tolerance;
      const from = balanced ? Number(heaps[1].topGain > heaps[0].topGain) : Number(this.surplus < 0);
      if (heaps[from].size === 0 && !balanced) this.offerInterior(graph, side, from);
      if (heaps[from].size === 0) break;
      const vertex = heaps[from].pop();
      locked[vertex] = 1;
      moves[made++] = vertex;
      this.move(graph, side, vertex, true);
      const excess = Math.max(0, Math.abs(this.surplus) - tolerance);
      if (excess < bestExcess || (excess === bestExcess && this.cut < bestCut)) {
        bestExcess = excess;
        bestCut = this.cut;
        kept = made;
      }
    }
    for (let index = made - 1; index >= 0; index--) {
      locked[moves[index]] = 0;
      if (index >= kept) this.move(graph, side, moves[index], false);
    }
    heaps[0].clear();
    heaps[1].clear();
    this.excess = bestExcess;
    return kept > 0;
  }

  /** A side with no boundary left, as in a disconnected graph, must still be able to give vertices away. */
  private offerInterior(graph: MassGraph, side: Uint8Array, from: number): void {
    for (let vertex = 0; vertex < graph.size; vertex++) {
      if (side[vertex] === from && this.locked[vertex] === 0) this.heaps[from].set(vertex, this.gain[vertex]);
    }
  }

  private move(
    { start, neighbours, weights, mass }: MassGraph,
    side: Uint8Array,
    vertex: number,
    queue: boolean,
  ): void {
    const { gain, crossing, locked, heaps } = this;
    const to = side[vertex] ^ 1;
    side[vertex] = to;
    this.surplus += to === 0 ? mass[vertex] : -mass[vertex];
    this.cut -= gain[vertex];
    gain[vertex] = -gain[vertex];
    crossing[vertex] = start[vertex + 1] - start[vertex] - crossing[vertex];
    for (let edge = start[vertex], end = start[vertex + 1]; edge < end; edge++) {
      const other = neighbours[edge];
      const change = side[other] === to ? -1 : 1;
      gain[other] += 2 * change * weights[edge];
      crossing[other] += change;
      if (queue && locked[other] === 0) heaps[side[other]].set(other, gain[other]);
    }
  }
}
