export function range(length: number): Int32Array {
  const numbers = new Int32Array(length);
  for (let index = 0; index < length; index++) numbers[index] = index;
  return numbers;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let index = 0; index < values.length; index++) total += values[index];
  return total;
}

export function meanOf(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

export function product(values: readonly number[]): number {
  return values.reduce((total, value) => total * value, 1);
}

/** The largest value, or 0 for none. Unlike `Math.max(...values)` it takes millions. */
export function largest(values: ArrayLike<number>): number {
  let most = 0;
  for (let index = 0; index < values.length; index++) if (values[index] > most) most = values[index];
  return most;
}

/** The first item with the least cost. */
export function minimumBy<T>(items: Iterable<T>, costOf: (item: T) => number): T {
  let best: { item: T; cost: number } | undefined;
  for (const item of items) {
    const cost = costOf(item);
    if (best === undefined || cost < best.cost) best = { item, cost };
  }
  if (best === undefined) throw new RangeError('nothing to choose from');
  return best.item;
}

/** How often each value occurs, in order of first appearance. */
export function tally<T>(values: Iterable<T>): Map<T, number> {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** Indices sorted by key: those with key `k` are `members[start[k]]` up to `members[start[k + 1]]`, in order. */
export interface Buckets {
  start: Int32Array;
  members: Int32Array;
}

export function bucketsOf(keys: Int32Array, keyCount: number): Buckets {
  const start = new Int32Array(keyCount + 1);
  for (let index = 0; index < keys.length; index++) start[keys[index] + 1]++;
  for (let key = 0; key < keyCount; key++) start[key + 1] += start[key];
  const next = start.slice();
  const members = new Int32Array(keys.length);
  for (let index = 0; index < keys.length; index++) members[next[keys[index]]++] = index;
  return { start, members };
}

/** `table[indices[i]]` for each i. */
export function lookUp(table: Int32Array, indices: Int32Array): Int32Array {
  const values = new Int32Array(indices.length);
  for (let index = 0; index < indices.length; index++) values[index] = table[indices[index]];
  return values;
}

/** A copy with twice the room. */
export function doubled<T extends Int32Array | Float64Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(array.length * 2);
  larger.set(array);
  return larger;
}

export function inverse(permutation: Int32Array): Int32Array {
  const indices = new Int32Array(permutation.length);
  for (let index = 0; index < permutation.length; index++) indices[permutation[index]] = index;
  return indices;
}
