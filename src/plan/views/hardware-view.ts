import { coresWith, type Device, type Hardware } from '../../hardware/hardware.js';
import type { HardwareView, NodeKind } from './views.js';

/** Like nodes must be one object, as `machinesOf` gives them. */
export function viewHardware(machines: readonly Hardware[]): HardwareView {
  const kinds = new Map([...new Set(machines)].map((machine, kind) => [machine, kind]));
  return { kinds: [...kinds.keys()].map(kindOf), kindOfNode: machines.map((machine) => kinds.get(machine) ?? 0) };
}

function kindOf({ cores, gpus, adapters }: Hardware): NodeKind {
  const domainOf = ({ cpus, numa }: Device & { numa?: number }): { numa?: number } => {
    const near = new Set(numa === undefined ? coresWith(cores, cpus).map((core) => core.numa) : [numa]);
    return near.size === 1 ? { numa: [...near][0] } : {};
  };
  return {
    cores: cores.map((core) => ({ cpus: core.cpus, package: core.package, numa: core.numa })),
    gpus: gpus.map((gpu) => ({ index: gpu.index, ...domainOf(gpu) })),
    adapters: adapters.map((adapter) => ({ name: adapter.name, ...domainOf(adapter) })),
  };
}
