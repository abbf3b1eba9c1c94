/** One node. It is plain data, so that it can be cached and hashed. */
export interface Hardware {
  /** Usable cores, in the order of the hardware's tree. A GPU tool's table may name none. */
  cores: Core[];
  packages: number;
  /** Also those that have memory alone. */
  numaDomains: { id: number; cpus: number[] }[];
  gpus: Gpu[];
  adapters: NetworkAdapter[];
  /** Direct NVLink or XGMI bandwidth in GB/s between the GPUs at two places of `gpus`, or 0. */
  gpuLinks: number[][];
}

export interface Core {
  /** Its hardware threads, by the kernel's numbers. */
  cpus: number[];
  package: number;
  numa: number;
  /** The data caches above it, outermost first, each by a number that no other cache has. */
  caches: number[];
}

/** Something on the PCIe tree. */
export interface Device {
  /** The hardware threads nearest to it. */
  cpus: number[];
  /** The links from the top of the machine down to the device. Devices share those of their common ancestors. */
  path: TreeLink[];
}

export interface TreeLink {
  id: string;
  /** GB/s in each direction. */
  bandwidth: number;
}

export interface Gpu extends Device {
  /** Its number in Slurm's lists and in the vendor's tools. */
  index: number;
  vendor: 'nvidia' | 'amd';
  /** Its NUMA domain, from a tool that names no CPUs. */
  numa?: number;
  /** GB/s into a switch that joins all GPUs, where there is one. */
  switchBandwidth?: number;
}

export interface NetworkAdapter extends Device {
  name: string;
  /** The active port of a verbs device. Other adapters, such as Slingshot's, have none. */
  port?: number;
  /** The n of its `HCA-n`: its place by name among all the node's verbs devices, also those that are down. */
  hca?: number;
  /** Its place from 0 among those that are up, which is how MPICH's OFI module counts. */
  ofiNic?: number;
}

/** GB/s where a description gives none. Only their order matters much. */
export const NOMINAL_BANDWIDTH = { package: 20, numa: 40, pcie: 16, cache: 100, nvlink: 25, xgmi: 50 };

/** The first links of a path are its package and its NUMA domain. */
export const DOMAIN_DEPTH = 2;

export function linksInCommon(a: readonly TreeLink[], b: readonly TreeLink[]): number {
  return a.filter(({ id }, depth) => b[depth]?.id === id).length;
}

export function cpusOf(cores: readonly Core[]): number[] {
  return cores.flatMap(({ cpus }) => cpus);
}

/** The NUMA domain of each hardware thread: the first of these that holds it. */
export function domainsByCpu(domains: Hardware['numaDomains']): Map<number, number> {
  return new Map(domains.toReversed().flatMap(({ id, cpus }) => cpus.map((cpu) => [cpu, id] as const)));
}

/** The cores that have any of these hardware threads. */
export function coresWith(cores: readonly Core[], cpus: readonly number[]): Core[] {
  const wanted = new Set(cpus);
  return cores.filter((core) => core.cpus.some((cpu) => wanted.has(cpu)));
}

/** The links from the top of the machine down to what all these cores have in common. */
export function pathToCores(cores: readonly Core[]): TreeLink[] {
  const [first = [], ...others] = cores.map((core): TreeLink[] => [
    { id: `package ${core.package}`, bandwidth: NOMINAL_BANDWIDTH.package },
    { id: `numa ${core.package} ${core.numa}`, bandwidth: NOMINAL_BANDWIDTH.numa },
    ...core.caches.map((cache) => ({ id: `cache ${core.numa} ${cache}`, bandwidth: NOMINAL_BANDWIDTH.cache })),
  ]);
  return first.filter(({ id }, depth) => others.every((path) => path[depth]?.id === id));
}

/** The links from the top down to the NUMA domain of these hardware threads, as far as they share one. */
export function pathToDomain(cores: readonly Core[], cpus: readonly number[]): TreeLink[] {
  return pathToCores(coresWith(cores, cpus)).slice(0, DOMAIN_DEPTH);
}

export function unlinked(gpus: number): number[][] {
  return Array.from({ length: gpus }, () => new Array<number>(gpus).fill(0));
}
