import type { Source } from '../../input/source.js';
import { groupBy } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import { type Core, domainsByCpu, type Hardware } from '../hardware.js';
import { readDevices } from './hwloc-devices.js';
import { type HwlocObject, type HwlocTree, readHwlocTree } from './hwloc-tree.js';

export function readHwloc(source: Source): Hardware {
  const tree = readHwlocTree(source);
  const numaDomains = tree.objects
    .filter(({ type }) => type === 'NUMANode')
    .map((domain) => ({ id: osIndexOf(domain, source.name), cpus: domain.cpus ?? [] }));
  const cores = readCores(tree, numaDomains, source.name);
  return { cores, packages: new Set(cores.map((core) => core.package)).size, numaDomains, ...readDevices(tree, cores) };
}

function readCores({ objects, allowedCpus }: HwlocTree, domains: Hardware['numaDomains'], file: string): Core[] {
  const allowed = new Set(allowedCpus);
  const threads = objects.filter(({ type }) => type === 'PU');
  const numberOf = (thread: HwlocObject): number => osIndexOf(thread, file);
  const usable = threads.filter((thread) => allowedCpus === undefined || allowed.has(numberOf(thread)));
  if (usable.length === 0) throw new InputError('the topology has no usable CPU', { file });
  const packages = objects.filter(({ type }) => type === 'Package' || type === 'Socket');
  // High-bandwidth memory is a second domain over the same CPUs, and ordinary memory comes first.
  const domainOf = domainsByCpu(domains.toSorted((a, b) => a.cpus.length - b.cpus.length));
  const byCore = groupBy(usable, (thread) => thread.ancestors.find(({ type }) => type === 'Core') ?? thread);
  return [...byCore].map(([{ ancestors }, members]) => ({
    cpus: members.map(numberOf),
    package: Math.max(
      0,
      packages.findIndex((found) => ancestors.includes(found)),
    ),
    numa: domainOf.get(numberOf(members[0])) ?? 0,
    caches: ancestors.filter(isDataCache).map(({ number }) => number),
  }));
}

function osIndexOf({ type, attributes: { os_index = '' }, line }: HwlocObject, file: string): number {
  if (/^\d{1,5}$/.test(os_index)) return Number(os_index);
  throw new InputError(`a ${type} has no os_index`, { file, line });
}

function isDataCache({ type, attributes }: HwlocObject): boolean {
  return /^(L\d)?Cache$/.test(type) && attributes.cache_type !== '2';
}
