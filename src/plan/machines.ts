import type { BindingOptions } from '../bind/binding.js';
import { OFI_VARIABLE, setsAdapters } from '../bind/variables.js';
import { type Grant, NO_HARDWARE, restrict } from '../hardware/grant.js';
import { cpusOf, type Hardware, type NetworkAdapter } from '../hardware/hardware.js';
import { withGpuTopology } from '../hardware/overlay.js';
import { InputError } from '../support/errors.js';
import type { Notices } from '../support/notices.js';

/** Hardware from a file, for these hosts or for all. */
export interface DescribedHardware {
  hosts?: readonly string[];
  hardware: Hardware;
}

/** What was found on a job's nodes. */
export interface Survey {
  kinds: Hardware[];
  /** `kind` is a place in `kinds`, and `kindHash` is what the helper finds on such a node. */
  nodes: Record<string, { kind?: number; kindHash?: string; grant: Grant }>;
}

export interface HardwareKnowledge {
  /** The last that matches a host holds, and it goes before what was found on that host. */
  nodeTopology?: readonly DescribedHardware[];
  gpuTopology?: readonly DescribedHardware[];
  survey?: Survey;
  binding?: BindingOptions;
}

/** The granted part of each node, with like nodes as one object, and the options as far as the nodes allow them. */
export function machinesOf(
  hosts: readonly string[],
  knowledge: HardwareKnowledge,
  notices: Notices,
): { nodes: Hardware[]; options: BindingOptions } {
  const { nodeTopology = [], gpuTopology = [], survey, binding = {} } = knowledge;
  const [nodeFiles, gpuFiles] = [nodeTopology, gpuTopology].map((files) =>
    files.map((file) => file.hosts && new Set(file.hosts)),
  );
  const leave = new Set(binding.leave);
  const known = new Map<string, Hardware>();
  const threadsPerCpu = new Set<number>();
  const nodes = hosts.map((host) => {
    const [nodeFile, gpuFile] = [nodeFiles, gpuFiles].map((sets) =>
      sets.findLastIndex((set) => set?.has(host) ?? true),
    );
    const { kind = -1, grant = {} } = survey?.nodes[host] ?? {};
    const key = JSON.stringify([nodeFile, gpuFile, kind, grant]);
    const seen = known.get(key);
    if (seen) return seen;
    const [node, tool] = [nodeTopology[nodeFile]?.hardware ?? survey?.kinds[kind], gpuTopology[gpuFile]?.hardware];
    const whole = node && tool ? withGpuTopology(node, tool) : (node ?? tool ?? NO_HARDWARE);
    let granted = restrict(whole, { ...grant, gpus: grant.gpus ?? firstGpus(whole, host, binding.gpusPerNode) });
    const shown = cpusOf(granted.cores).length;
    if (shown < (grant.cpuCount ?? 0)) {
      if (!leave.has('cpus'))
        notices.inform(
          `Slurm granted ${grant.cpuCount} CPUs on ${host}, but its hardware shows ${shown}; CPUs are not bound`,
        );
      leave.add('cpus');
      // The cores still say which GPUs and adapters belong together.
      granted = { ...granted, cores: whole.cores };
    }
    const cores = granted.cores.map((core) => ({ ...core, cpus: core.cpus.slice(0, binding.threadsPerCore) }));
    const machine = { ...granted, cores, adapters: nameableAdapters(whole, node, binding.variables) };
    threadsPerCpu.add(grant.nodeCpuCount === whole.cores.length ? (cores[0]?.cpus.length ?? 1) : 1);
    known.set(key, machine);
    return machine;
  });
  // Where a site's CPUs are cores, a task gets all threads of each.
  const threads = Math.min(...threadsPerCpu);
  const asThreads = binding.cpusPerTask &&
    threads > 1 && { cpusPerTask: binding.cpusPerTask * threads, countsCores: true };
  return { nodes, options: { ...binding, ...asThreads, leave: [...leave] } };
}

export function knowsHardware({ nodeTopology = [], gpuTopology = [], survey, binding }: HardwareKnowledge): boolean {
  return (
    binding?.binder !== 'none' &&
    (nodeTopology.length + gpuTopology.length > 0 || survey !== undefined || Boolean(binding?.gpusPerNode))
  );
}

/** A GPU tool lists every adapter, and only the node's own description tells their ports and which of them are usable. */
function nameableAdapters({ adapters }: Hardware, node?: Hardware, variables?: string[]): NetworkAdapter[] {
  const usable = node?.adapters.length
    ? adapters.flatMap(({ name, cpus, path }) => {
        const own = node.adapters.find((adapter) => adapter.name === name);
        return own ? { ...own, cpus, path } : [];
      })
    : adapters;
  const needsNumber =
    variables?.includes(OFI_VARIABLE) && !setsAdapters(variables.filter((name) => name !== OFI_VARIABLE));
  return needsNumber ? usable.filter(({ ofiNic }) => ofiNic !== undefined) : usable;
}

function firstGpus({ gpus }: Hardware, host: string, count: number | undefined): number[] | undefined {
  if (count === undefined) return undefined;
  if (gpus.length === 0) return Array.from({ length: count }, (_, index) => index);
  if (count > gpus.length)
    throw new InputError(`${count} GPUs are wanted on ${host}, but its hardware has ${gpus.length}`);
  return gpus.slice(0, count).map(({ index }) => index);
}
