import { cpusOf, type Gpu, type Hardware, NOMINAL_BANDWIDTH, unlinked } from './hardware.js';

/** What a job may use of one node. What is unset is not limited. */
export interface Grant {
  /** The hardware threads that its processes are allowed. */
  cpus?: number[];
  /** The number of CPUs that Slurm counts for it, and for the whole node. */
  cpuCount?: number;
  nodeCpuCount?: number;
  /** Slurm's own numbers for those CPUs, which follow the hardware's tree and not the kernel. */
  cpuIds?: number[];
  gpus?: number[];
}

export const NO_HARDWARE: Hardware = { cores: [], packages: 0, numaDomains: [], gpus: [], adapters: [], gpuLinks: [] };

/** The granted part of a node. The grant is the authority: GPUs that the hardware does not show still exist. */
export function restrict(hardware: Hardware, grant: Grant): Hardware {
  const allowed = new Set(grantedCpus(hardware, grant));
  const cores = hardware.cores
    .map((core) => ({ ...core, cpus: core.cpus.filter((cpu) => allowed.has(cpu)) }))
    .filter(({ cpus }) => cpus.length > 0);
  const indices = grant.gpus ?? hardware.gpus.map(({ index }) => index);
  const places = indices.map((index) => hardware.gpus.findIndex((gpu) => gpu.index === index));
  if (places.includes(-1)) {
    const vendor = hardware.gpus[0]?.vendor ?? 'nvidia';
    const gpus = indices.map(
      (index): Gpu => ({ index, vendor, cpus: [], path: [{ id: `gpu ${index}`, bandwidth: NOMINAL_BANDWIDTH.pcie }] }),
    );
    return { ...hardware, cores, gpus, gpuLinks: unlinked(gpus.length) };
  }
  const gpuLinks = places.map((from) => places.map((to) => hardware.gpuLinks[from][to]));
  return { ...hardware, cores, gpus: places.map((place) => hardware.gpus[place]), gpuLinks };
}

function grantedCpus({ cores }: Hardware, { cpus, cpuIds, nodeCpuCount }: Grant): number[] {
  const all = cpusOf(cores);
  const allowed = new Set(cpus ?? all);
  if (cpuIds === undefined || all.some((cpu) => !allowed.has(cpu))) return [...allowed];
  // Nothing confines the job on this node, so only Slurm's books say which part is ours. They count threads or cores.
  if (nodeCpuCount === all.length) return cpuIds.flatMap((id) => all[id] ?? []);
  return nodeCpuCount === cores.length ? cpuIds.flatMap((id) => cores[id]?.cpus ?? []) : all;
}
