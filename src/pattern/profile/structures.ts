import { checkLimit } from '../../input/limits.js';
import type { Scanner } from '../../input/scanner.js';
import { product } from '../../support/arrays.js';
import { at } from '../../support/errors.js';
import { type RecordedTopology, type RecordedVertex, TOPOLOGY_KINDS } from './profile.js';

const MOST_INT = 2 ** 31 - 1;

/** Reads the lines of a profile that describe communicators and topologies, and resolves the names of them. */
export class Structures {
  readonly communicators = new Map<number, Int32Array>();
  private readonly topologies = new Map<number, Omit<RecordedTopology, 'vertices'> & { size: number }>();
  /** A vertex's line may come before its topology's. */
  private readonly vertices = new Map<number, Map<number, RecordedVertex>>();
  /** The line of the last communicator that held each rank. */
  private readonly lastSeen: Int32Array;
  private members = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly ranks: number,
  ) {
    this.lastSeen = new Int32Array(ranks);
  }

  readCommunicator(): void {
    const { scanner, ranks } = this;
    const name = this.readName();
    // Each of its ranks may describe it, and the name is a hash of what follows.
    const isKnown = this.communicators.has(name);
    const runs: [first: number, count: number, step: number][] = [];
    let size = 0;
    do {
      const first = scanner.integer('a rank', 0, ranks - 1);
      const count = scanner.integer('a count', 1, ranks - size);
      runs.push([first, count, scanner.integer('a step', -ranks, ranks)]);
      size += count;
    } while (!scanner.atLineEnd());
    if (isKnown) return;
    this.members += size;
    at(scanner, () => checkLimit('members of communicators', this.members));
    const members = new Int32Array(size);
    let filled = 0;
    for (const [first, count, step] of runs) {
      for (let index = 0, rank = first; index < count; index++, rank += step) {
        if (rank < 0 || rank >= ranks || this.lastSeen[rank] === scanner.line)
          throw scanner.error(`expected distinct ranks from 0 to ${ranks - 1}`);
        this.lastSeen[rank] = scanner.line;
        members[filled++] = rank;
      }
    }
    this.communicators.set(name, members);
  }

  readMembers(): Int32Array {
    return this.communicators.get(this.readName()) ?? this.refuse('communicator');
  }

  readTopology(): void {
    const { scanner } = this;
    const [name, kind] = [this.readName(), scanner.oneOf(TOPOLOGY_KINDS)];
    const size = scanner.integer('a size', 1, this.ranks);
    const mayReorder = scanner.integer('a flag', 0, 1) === 1;
    const [dims, periods]: [number[], boolean[]] = [[], []];
    while (kind === 'cartesian' && !scanner.atLineEnd()) {
      dims.push(scanner.integer('a length', 1, size));
      periods.push(scanner.integer('a flag', 0, 1) === 1);
    }
    if (kind === 'cartesian' && product(dims) !== size) throw scanner.error(`the grid does not have ${size} cells`);
    this.topologies.set(name, { kind, size, mayReorder, dims, periods, exchanges: [] });
  }

  readTopologyName(): Pick<RecordedTopology, 'exchanges'> {
    return this.topologies.get(this.readName()) ?? this.refuse('topology');
  }

  readVertex(player: number): void {
    const { scanner, ranks } = this;
    const name = this.readName();
    const [vertex, formerRank] = this.readNumbers(2, 'a rank', 0, ranks - 1);
    const [inCount, outCount] = this.readNumbers(2, 'a degree', 0, MOST_INT);
    const [sources, targets] = [inCount, outCount].map((count) => this.readNumbers(count, 'a rank', -1, ranks - 1));
    const weights = this.readNumbers(scanner.atLineEnd() ? 0 : outCount, 'a weight', 0, MOST_INT);
    const known = this.vertices.get(name) ?? new Map();
    this.vertices.set(name, known.set(vertex, { player, formerRank, sources, targets, weights }));
  }

  /** A run that was cut short may have topologies that not all their ranks have described, which are left out. */
  finish(isComplete: boolean): RecordedTopology[] {
    return [...this.topologies].flatMap(([name, { size, ...topology }]) => {
      const found = this.vertices.get(name);
      const vertices = Array.from({ length: size }, (_, vertex) => found?.get(vertex) ?? []).flat();
      if (!isComplete && vertices.length < size) return [];
      const fits = ({ formerRank, sources, targets }: RecordedVertex): boolean =>
        [formerRank, ...sources, ...targets].every((rank) => rank < size);
      const distinct = (key: 'player' | 'formerRank'): number => new Set(vertices.map((vertex) => vertex[key])).size;
      if (distinct('player') === size && distinct('formerRank') === size && vertices.every(fits))
        return { ...topology, vertices };
      throw this.scanner.error(`the vertices of topology ${name} are not those of ${size} ranks`);
    });
  }

  private readName(): number {
    return this.scanner.integer('a name', 1, 2 ** 48);
  }

  private readNumbers(count: number, what: string, lowest: number, highest: number): number[] {
    const numbers: number[] = [];
    while (numbers.length < count) numbers.push(this.scanner.integer(what, lowest, highest));
    return numbers;
  }

  private refuse(what: string): never {
    throw this.scanner.error(`no line before this one describes that ${what}`);
  }
}
