import { groupBy, minimumBy } from '../../support/arrays.js';

/**
 * Numbers processes, named `HOST PID`, from the members of each communicator in rank order. One that has them all
 * decides. Otherwise members are taken to rise in world rank, as PyTorch's do, and a host's processes to be consecutive.
 */
export function orderProcesses(communicators: readonly string[][]): { order: string[]; isInferred: boolean } {
  const all = [...new Set(communicators.flat())].sort(new Intl.Collator('en', { numeric: true }).compare);
  const world = communicators.find((members) => new Set(members).size === all.length);
  if (world) return { order: [...new Set(world)], isInferred: false };
  const pairs = communicators.flatMap((members) => members.slice(1).map((next, seat) => [members[seat], next]));
  const followers = groupBy(pairs, ([earlier]) => earlier);
  const waitsFor = new Map(all.map((process) => [process, 0]));
  const change = (process: string, by: number): void => {
    const count = waitsFor.get(process);
    if (count !== undefined) waitsFor.set(process, count + by);
  };
  for (const [, later] of pairs) change(later, 1);
  const order: string[] = [];
  for (let host = ' '; waitsFor.size > 0; ) {
    const [next] = minimumBy(waitsFor, ([process, count]) => 2 * count + Number(!process.startsWith(host)));
    waitsFor.delete(next);
    for (const [, later] of followers.get(next) ?? []) change(later, -1);
    order.push(next);
    host = next.slice(0, next.lastIndexOf(' ') + 1);
  }
  return { order, isInferred: true };
}
