import { compareText } from '../../input/hostlist.js';
import {
  type Core,
  cpusOf,
  type Device,
  type Gpu,
  type Hardware,
  type NetworkAdapter,
  NOMINAL_BANDWIDTH,
  pathToDomain,
  unlinked,
} from '../hardware.js';
import { usablePorts } from './hwloc-ports.js';
import type { HwlocObject, HwlocTree } from './hwloc-tree.js';

/** By PCI vendor. The display chips of other makers are for the console. */
const GPU_VENDORS = new Map<string, Gpu['vendor']>([
  ['10de', 'nvidia'],
  ['1002', 'amd'],
]);
const GPU_CLASS = /^(03|12)/;
const SLINGSHOT_VENDOR = '17db';

/** A GPU, with the objects by which a matrix may name it. */
interface FoundGpu extends Omit<Gpu, 'index'> {
  objects: HwlocObject[];
  runtimeIndex?: number;
}

export function readDevices(
  { objects, matrices }: HwlocTree,
  cores: Core[],
): Pick<Hardware, 'gpus' | 'adapters' | 'gpuLinks'> {
  const devices = objects.filter(({ type }) => type === 'PCIDev');
  devices.sort((a, b) => compareText(a.attributes.pci_busid ?? '', b.attributes.pci_busid ?? ''));
  const found = devices.flatMap((device) => gpusOn(device, cores));
  // NVIDIA's tools and Slurm count in PCI order. AMD's have their own, which holds if all GPUs were visible.
  if (found.every(({ runtimeIndex }) => runtimeIndex !== undefined))
    found.sort((a, b) => (a.runtimeIndex ?? 0) - (b.runtimeIndex ?? 0));
  const gpus = found.map(({ cpus, path, vendor }, index): Gpu => ({ index, vendor, cpus, path }));
  const gpuLinks = unlinked(gpus.length);
  for (const { objects: members, values } of matrices.filter(({ name }) => /^(NVLink|XGMI)Bandwidth$/.test(name))) {
    const places = members.map((member) => found.findIndex((gpu) => member && gpu.objects.includes(member)));
    for (const [row, from] of places.entries()) {
      for (const [column, to] of places.entries()) {
        const bandwidth = values[row * members.length + column] / 1000;
        if (from < 0 || from === to || bandwidth === 0) continue;
        if (to >= 0) gpuLinks[from][to] = bandwidth;
        else if (members[column]?.type === 'PCIDev')
          gpus[from].switchBandwidth = (gpus[from].switchBandwidth ?? 0) + bandwidth;
      }
    }
  }
  const ports = usablePorts(devices.flatMap(({ children }) => children.filter(isVerbs)));
  const adapters = devices
    .flatMap((device) => adaptersOn(device, cores, ports))
    .sort((a, b) => compareText(a.name, b.name));
  return { gpus, adapters, gpuLinks };
}

/** One GPU may show as cuda, nvml and opencl devices, and one PCI device may be split into several GPUs. */
function gpusOn(device: HwlocObject, cores: Core[]): FoundGpu[] {
  const { pciClass, vendorId } = identify(device);
  const vendor = GPU_VENDORS.get(vendorId);
  if (vendor === undefined || !GPU_CLASS.test(pciClass)) return [];
  const shared = { vendor, ...locate(device, cores) };
  const parts = device.children.filter(({ attributes }) => /^rsmi\d+$/.test(attributes.name ?? ''));
  if (parts.length === 0) return [{ ...shared, objects: [device, ...device.children] }];
  return parts.map((part) => ({
    ...shared,
    objects: [part],
    runtimeIndex: Number(part.attributes.name?.slice('rsmi'.length)),
  }));
}

/** Version 3 turned the type of an OS device from a number into a set of flags. */
function isVerbs({ attributes: { osdev_type, id } }: HwlocObject): boolean {
  return id ? (Number(osdev_type) & 32) !== 0 : osdev_type === '3';
}

function adaptersOn(device: HwlocObject, cores: Core[], ports: ReturnType<typeof usablePorts>): NetworkAdapter[] {
  const verbs = device.children.filter(isVerbs);
  if (verbs.length === 0 && identify(device).vendorId === SLINGSHOT_VENDOR) {
    return device.children.slice(0, 1).map(({ attributes: { name = '' } }) => ({ name, ...locate(device, cores) }));
  }
  return verbs.flatMap(({ attributes: { name = '' } }) =>
    ports.has(name) ? { name, ...ports.get(name), ...locate(device, cores) } : [],
  );
}

function identify({ attributes }: HwlocObject): { pciClass: string; vendorId: string } {
  const [, pciClass = '', vendorId = ''] = /^(\w+) \[(\w+):/.exec(attributes.pci_type ?? '') ?? [];
  return { pciClass, vendorId };
}

function locate(device: HwlocObject, cores: Core[]): Device {
  const usable = new Set(cpusOf(cores));
  const near = new Set(device.ancestors.findLast(({ cpus }) => cpus?.some((cpu) => usable.has(cpu)))?.cpus ?? usable);
  const cpus = [...usable].filter((cpu) => near.has(cpu));
  const below = [...device.ancestors.filter(({ type }) => type === 'Bridge'), device];
  // An idle GPU slows its link down, so a rate below the nominal one says nothing about it under load.
  const links = below.map(({ number, attributes }) => ({
    id: `pci ${number}`,
    bandwidth: Math.max(NOMINAL_BANDWIDTH.pcie, Number(attributes.pci_link_speed) || 0),
  }));
  // A host bridge has no rate of its own, and is no narrower than what is behind it.
  links[0].bandwidth = Math.max(...links.map(({ bandwidth }) => bandwidth));
  return { cpus, path: [...pathToDomain(cores, cpus), ...links] };
}
