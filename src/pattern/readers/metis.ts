import { limits } from '../../input/limits.js';
import { Scanner } from '../../input/scanner.js';
import { InputError } from '../../support/errors.js';
import { type Traffic, TrafficBuilder } from '../traffic.js';
import { badByteCount, isByteCount } from './weight.js';

interface Header {
  ranks: number;
  edges: number;
  /** Vertex sizes and weights, which say nothing about traffic. */
  leadingNumbers: number;
  weighted: boolean;
}

/** Line i lists the neighbours of rank i - 1. An edge's weight is the bytes sent each way; without weights it is 1. */
export function readMetis(bytes: Buffer, file: string, structure: boolean): Traffic {
  const scanner = new Scanner(bytes, file);
  scanner.skipEmptyLines();
  const headerLine = scanner.line;
  const { ranks, edges, leadingNumbers, weighted } = readHeader(scanner);
  const builder = new TrafficBuilder(Math.min(2 * edges, bytes.length >> 1));
  const ends = new EdgeEnds(ranks);
  let listed = 0;
  for (let rank = 0; rank < ranks; rank++) {
    scanner.skipComments();
    // Isolated vertices are empty lines, which editors strip from the end of a file.
    if (scanner.done && listed === 2 * edges) break;
    if (scanner.done) throw scanner.error(`the header promises ${ranks} vertices, but the file ends after ${rank}`);
    ends.lines[rank] = scanner.line;
    for (let index = 0; index < leadingNumbers; index++) scanner.number('a vertex weight');
    for (; !scanner.atLineEnd(); listed++) {
      const neighbour = scanner.integer('a neighbour', 1, ranks);
      const weight = weighted ? scanner.number('an edge weight') : 1;
      if (!structure && !isByteCount(weight)) throw badByteCount(weight, scanner);
      ends.add(rank, neighbour - 1);
      builder.add(rank, neighbour - 1, structure ? 1 : weight);
    }
    scanner.nextLine();
  }
  scanner.skipEmptyLines();
  if (!scanner.done) {
    throw scanner.error(
      `the header promises ${ranks} vertices, but there are more`,
      'An empty line counts as a vertex.',
    );
  }
  if (listed !== 2 * edges) {
    const cause = `the header promises ${edges} edges, each listed from both ends, but there are ${listed} ends`;
    throw new InputError(cause, { file, line: headerLine });
  }
  ends.check(file);
  return builder.build(ranks);
}

/** Whether this is a whole graph with some edge. Three columns between tabs can be one, and also a table of messages. */
export function isMetis(bytes: Buffer): boolean {
  try {
    return readMetis(bytes, '', true).targets.length > 0;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Finds an edge that only one end lists, which is what a lost or an added line leaves. */
class EdgeEnds {
  readonly lines: Int32Array;
  /** For each vertex, a hash of the higher ones that it lists, less that of those that list it. */
  private readonly balance: Int32Array;

  constructor(vertices: number) {
    this.lines = new Int32Array(vertices);
    this.balance = new Int32Array(vertices);
  }

  add(from: number, to: number): void {
    const spread = Math.imul(Math.max(from, to), 0x9e3779b1);
    this.balance[Math.min(from, to)] += Math.sign(to - from) * Math.imul(spread ^ (spread >>> 15), 0x85ebca6b);
  }

  check(file: string): void {
    const vertex = this.balance.findIndex((hash) => hash !== 0);
    if (vertex < 0) return;
    throw new InputError(`vertex ${vertex + 1} does not list the same vertices that list it`, {
      file,
      line: this.lines[vertex] || undefined,
      hint: 'Each edge stands at both its ends, and an empty line counts as a vertex. For one-way traffic use CSV.',
    });
  }
}

function readHeader(scanner: Scanner): Header {
  const ranks = scanner.integer('a number of vertices', 1, limits.ranks);
  const edges = scanner.integer('a number of edges', 0, limits['rank pairs'] / 2);
  const format = String(scanner.atLineEnd() ? 0 : scanner.number('a format')).padStart(3, '0');
  if (!/^[01]{3}$/.test(format)) {
    const hint = 'A list of source, target and bytes needs commas or tabs between its columns.';
    throw scanner.error(`expected a METIS format of up to three binary digits, found ${format}`, hint);
  }
  const constraints = scanner.atLineEnd() ? 1 : scanner.integer('a number of vertex weights', 0, 1024) || 1;
  scanner.finishLine();
  const [sizes, vertexWeights, edgeWeights] = [...format].map(Number);
  return { ranks, edges, leadingNumbers: sizes + vertexWeights * constraints, weighted: edgeWeights === 1 };
}
