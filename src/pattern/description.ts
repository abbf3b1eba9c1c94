import { checkLimit } from '../input/limits.js';
import { parseDecimal } from '../input/scanner.js';
import { product } from '../support/arrays.js';
import { excerpt, InputError } from '../support/errors.js';
import { balancedDims } from './grid.js';
import type { NeighbourGraph } from './neighbour-graph.js';
import type { Traffic } from './traffic.js';
import type { WorkerTraffic } from './training/worker-traffic.js';

const MEBIBYTE = 2 ** 20;
const MOST_BYTES = 2 ** 64;
const MOST_DIMENSIONS = 8;

export interface NamedCollective {
  name: 'bcast' | 'gather' | 'scatter' | 'allgather' | 'alltoall';
  /** Unset for all ranks. */
  members?: number[];
  bytes: number;
}

/** A checked description. */
export interface Recipe {
  /** Unset if it suits any number of ranks. */
  ranks?: number;
  /** Refuses a number of ranks that it does not suit, though `ranks` is unset. */
  check?(ranks: number): void;
  generate(ranks: number): Traffic;
  /** Set for the traffic of a training job, which NCCL sends. A rank may hold several workers. */
  workers?(ranks: number): WorkerTraffic;
  /** The ranks of each tensor and expert group. */
  tightGroups?(ranks: number): number[][];
  /** The dense collectives whose traffic this is. */
  collectives?(ranks: number): NamedCollective[];
  /** The edges as a program would list them, where they are not just the pairs that have traffic. */
  graph?(ranks: number): NeighbourGraph;
}

/** A grid given by its sizes (`8x8x4`), or by its number of dimensions alone (`3d`). */
export interface Shape {
  dimensions: number;
  ranks?: number;
  dimsFor(ranks: number): number[];
}

/** The comma-separated words after a pattern's name. Each is taken once, and any left over is an error. */
export class Description {
  private readonly words: Map<string, string | undefined> = new Map();
  private readonly known: string[] = [];

  constructor(text: string) {
    for (const word of text.split(',').map((part) => part.trim())) {
      const [key, ...value] = word.split('=').map((part) => part.trim());
      if (this.words.has(key)) throw new InputError(`${key} is given twice`);
      if (word !== '') this.words.set(key, value.length > 0 ? value.join('=') : undefined);
    }
  }

  get keys(): string[] {
    return [...this.words.keys()];
  }

  shape(): Shape | undefined {
    const word = this.keys.find((key) => /^\d/.test(key));
    if (word === undefined) return undefined;
    if (this.words.get(word) !== undefined) throw new InputError(`the grid ${word} takes no value`);
    this.words.delete(word);
    const dimensions = Number(/^([1-4])d$/i.exec(word)?.[1]);
    if (dimensions > 0) return { dimensions, dimsFor: (ranks) => balancedDims(ranks, dimensions) };
    const dims = word.split(/x/i).map((size) => parseCount(size, 'each size of the grid'));
    if (dims.length > MOST_DIMENSIONS) throw new InputError(`a grid has at most ${MOST_DIMENSIONS} dimensions`);
    checkLimit('ranks', product(dims));
    return { dimensions: dims.length, ranks: product(dims), dimsFor: () => dims };
  }

  /** Whether the word is there, and has no value. */
  isBare(key: string): boolean {
    return this.words.has(key) && this.words.get(key) === undefined;
  }

  flag(key: string): boolean {
    this.known.push(key);
    if (this.words.get(key) !== undefined) throw new InputError(`${key} takes no value`);
    return this.words.delete(key);
  }

  text(key: string): string | undefined {
    this.known.push(key);
    const value = this.words.get(key);
    if (this.words.delete(key) && !value) throw new InputError(`${key} needs a value, as in ${key}=2`);
    return value;
  }

  count(key: string): number | undefined {
    const value = this.text(key);
    return value === undefined ? undefined : parseCount(value, key);
  }

  /** The size of one message. */
  bytes(): number {
    const value = this.text('bytes');
    return value === undefined ? MEBIBYTE : parseBytes(value);
  }

  weights(count: number): number[] | undefined {
    const value = this.text('weights');
    const weights = value?.split(':').map((weight) => parseDecimal(weight) ?? -1);
    if (weights === undefined) return undefined;
    if (weights.length === count && weights.every((weight) => weight >= 0 && weight <= MOST_BYTES)) return weights;
    throw new InputError(
      `weights must be ${count} numbers of 0 or more with colons between, not ${excerpt(value ?? '')}`,
    );
  }

  finish(): void {
    const [unknown] = this.keys;
    if (unknown === undefined) return;
    throw new InputError(`${excerpt(unknown)} means nothing here`, {
      hint: `It takes ${this.known.join(', ') || 'no options'}.`,
    });
  }
}

/** K, M, G and T are powers of 1024. */
export function parseBytes(value: string): number {
  const [, digits = '', unit = ''] = /^(.*?)([KMGT]?)(?:i?B)?$/i.exec(value) ?? [];
  const bytes = (parseDecimal(digits) ?? -1) * 1024 ** (unit === '' ? 0 : 'KMGT'.indexOf(unit.toUpperCase()) + 1);
  if (bytes >= 0 && bytes <= MOST_BYTES) return bytes;
  throw new InputError(`bytes must be a size such as 4096, 256K or 1.5M, not ${excerpt(value)}`);
}

function parseCount(text: string, what: string): number {
  if (/^\d+$/.test(text) && Number(text) > 0) return Number(text);
  throw new InputError(`${what} must be a whole number above 0, not ${excerpt(text)}`);
}
