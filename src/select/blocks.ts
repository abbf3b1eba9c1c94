import type { Fabric } from '../fabric/fabric.js';
import { groupBy } from '../support/arrays.js';
import type { FreeHost } from './pool.js';

/**
 * Under topology/block Slurm starts a job only inside one block of the first size that holds it, and on no more blocks
 * of the size below than it needs. Gives `preferred` if that holds for it, else as many other hosts, or nothing.
 */
export function inWholeBlocks(fabric: Fabric, free: FreeHost[], preferred: string[]): string[] | undefined {
  const count = preferred.length;
  const sizes = blockSizesOf(fabric);
  const outer = sizes.find((size) => size >= count) ?? Number.POSITIVE_INFINITY;
  const inner = sizes.findLast((size) => size < count) ?? outer;
  const needed = Math.ceil(count / inner);
  // The first switches of such a fabric are its base blocks, in order.
  const byBlock = (hosts: FreeHost[], size: number): FreeHost[][] => [
    ...groupBy(hosts, ({ adapter }) => Math.floor(adapter.switch / (size / sizes[0]))).values(),
  ];
  const names = new Set(preferred);
  const chosen = free.filter(({ name }) => names.has(name));
  if (byBlock(chosen, outer).length === 1 && byBlock(chosen, inner).length <= needed) return preferred;
  const countRequired = (hosts: FreeHost[]): number => hosts.filter(({ required }) => required).length;
  const fullest = (hosts: FreeHost[]): FreeHost[] =>
    byBlock(hosts, inner)
      .sort((a, b) => Math.sign(countRequired(b)) - Math.sign(countRequired(a)) || b.length - a.length)
      .slice(0, needed)
      .flat()
      .sort((a, b) => Number(b.required) - Number(a.required))
      .slice(0, count);
  return byBlock(free, outer)
    .map(fullest)
    .find((hosts) => hosts.length === count && countRequired(hosts) === countRequired(free))
    ?.map(({ name }) => name);
}

/** Where none are declared, Slurm takes the size of the first block, and doubles it four times. */
export function blockSizesOf({ blocks, adapters }: Fabric): number[] {
  if (blocks?.sizes.length) return blocks.sizes;
  const base = adapters.filter((adapter) => adapter.switch === adapters[0].switch).length;
  return [1, 2, 4, 8, 16].map((span) => base * span);
}
