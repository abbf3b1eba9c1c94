import { doubled, range } from '../support/arrays.js';
import { Random } from '../support/random.js';
import type { Adapter, Fabric, ForwardingTables } from './fabric.js';
import { routeModelOf } from './routing/models.js';
import type { RouteModel } from './routing/route-model.js';
import { TableRouter } from './routing/table-router.js';

/** The links between switches from each leaf to each destination. Row `destination * leaves + leaf` is one route. */
export interface RouteTable {
  /** Tables route by node. The model routes by leaf, so there the nodes of a leaf are one destination. */
  destinationOf: Int32Array;
  routeStart: Int32Array;
  routeLinks: Int32Array;
  /** The share of the traffic on each of `routeLinks`; unset when routes come from tables and all are 1. */
  routeShares?: Float64Array;
  routeHops: Uint16Array;
  /** Each link's index in the fabric. */
  fabricLink: Int32Array;
  /** Modelled links that always carry the same load are kept once; this is how many each stands for. */
  copies: Int32Array;
}

export function tableRoutes(
  fabric: Fabric,
  tables: ForwardingTables,
  adapters: Adapter[],
  leaves: number[],
): RouteTable {
  const router = new TableRouter(fabric, tables);
  const rows = new Rows(fabric, adapters, adapters.length * leaves.length);
  const route = new Int32Array(fabric.switches.length);
  for (const target of adapters) {
    for (const leaf of leaves) {
      const hops = router.trace(leaf, target, route);
      for (let hop = 0; hop < hops; hop++) rows.addLink(route[hop]);
      rows.endRow(hops);
    }
  }
  return { ...rows.finish(() => 1), destinationOf: range(adapters.length) };
}

export function modelledRoutes(fabric: Fabric, adapters: Adapter[], leaves: number[], leafOf: Int32Array): RouteTable {
  const model = routeModelOf(fabric);
  // Only a tree has parallel ways that carry the same.
  const copies = fabric.shape ? new Int32Array(fabric.links.length).fill(1) : countCopies(fabric, model, leaves);
  const rows = new Rows(fabric, adapters, leaves.length ** 2);
  let shares = new Float64Array(1024);
  const carry = (link: number, share: number): void => {
    if (copies[link] === 0) return;
    if (rows.size === shares.length) shares = doubled(shares);
    shares[rows.size] = share;
    rows.addLink(link);
  };
  for (const destination of leaves) {
    model.aimAt(destination);
    for (const leaf of leaves) {
      model.spread(leaf, carry);
      rows.endRow(model.hopsFrom(leaf));
    }
  }
  const table = rows.finish((link) => copies[link] || 1);
  return { ...table, routeShares: shares.slice(0, rows.size), destinationOf: leafOf };
}

/**
 * Finds links of one rate that get the same share of every route, such as the uplinks of a leaf, by their load under
 * random traffic. The first of each kind gets the size of the kind and the others 0, which shortens routes tenfold.
 */
function countCopies(fabric: Fabric, model: RouteModel, leaves: number[]): Int32Array {
  const random = new Random(1);
  const fingerprint = new Float64Array(2 * fabric.links.length);
  let [first, second] = [0, 0];
  const carry = (link: number, share: number): void => {
    fingerprint[2 * link] += first * share;
    fingerprint[2 * link + 1] += second * share;
  };
  for (const destination of leaves) {
    model.aimAt(destination);
    for (const leaf of leaves) {
      first = random.fraction();
      second = random.fraction();
      model.spread(leaf, carry);
    }
  }
  const copies = new Int32Array(fabric.links.length);
  const firstOfKind = new Map<string, number>();
  for (const [link, { rate }] of fabric.links.entries()) {
    if (fingerprint[2 * link] === 0) continue;
    const kind = `${rate} ${fingerprint[2 * link].toPrecision(11)} ${fingerprint[2 * link + 1].toPrecision(11)}`;
    if (!firstOfKind.has(kind)) firstOfKind.set(kind, link);
    copies[firstOfKind.get(kind) ?? link]++;
  }
  return copies;
}

/** Gathers routes and numbers the links that they use, after the nodes' own. */
class Rows {
  size = 0;
  private count = 0;
  private links = new Int32Array(1024);
  private readonly start: Int32Array;
  private readonly hops: Uint16Array;
  private readonly fabricLink: number[];
  private readonly numberOf: Int32Array;

  constructor(fabric: Fabric, adapters: Adapter[], rowCount: number) {
    this.start = new Int32Array(rowCount + 1);
    this.hops = new Uint16Array(rowCount);
    this.fabricLink = [...adapters.map(({ uplink }) => uplink), ...adapters.map(({ uplink }) => uplink ^ 1)];
    this.numberOf = new Int32Array(fabric.links.length);
  }

  addLink(link: number): void {
    this.numberOf[link] ||= this.fabricLink.push(link) - 1;
    if (this.size === this.links.length) this.links = doubled(this.links);
    this.links[this.size++] = this.numberOf[link];
  }

  endRow(hops: number): void {
    this.hops[this.count++] = hops;
    this.start[this.count] = this.size;
  }

  finish(copiesOf: (link: number) => number): Omit<RouteTable, 'destinationOf'> {
    return {
      routeStart: this.start,
      routeLinks: this.links.slice(0, this.size),
      routeHops: this.hops,
      fabricLink: Int32Array.from(this.fabricLink),
      copies: Int32Array.from(this.fabricLink, copiesOf),
    };
  }
}
