import { cpusOf, type Device, type Gpu, type Hardware, pathToDomain } from './hardware.js';

/** A node with the GPU links that a vendor's tool saw, which hwloc knows only if it was built with that vendor's library. */
export function withGpuTopology(node: Hardware, tool: Hardware): Hardware {
  if (node.gpus.length === tool.gpus.length) {
    const gpus = node.gpus.map((gpu, place) => ({ ...gpu, switchBandwidth: tool.gpus[place].switchBandwidth }));
    // rocm-smi does not tell wide links from narrow ones, so hwloc's own figures are better where it has any.
    const knowsBetter = tool.gpus[0]?.vendor === 'amd' && node.gpuLinks.flat().some((bandwidth) => bandwidth > 0);
    // Without AMD's library hwloc can only count in PCI order, which may not be the tool's.
    const agree = node.gpus.every(({ cpus }, place) => {
      const named = tool.gpus[place].numa;
      return named === undefined || node.cores.some((core) => core.numa === named && cpus.includes(core.cpus[0]));
    });
    if (agree) return { ...node, gpus, gpuLinks: knowsBetter ? node.gpuLinks : tool.gpuLinks };
  }
  const rehome = <T extends Device & Pick<Gpu, 'numa'>>(device: T): T => {
    const cpus =
      device.numa === undefined ? device.cpus : cpusOf(node.cores.filter(({ numa }) => numa === device.numa));
    const own = device.path.slice(pathToDomain(tool.cores, device.cpus).length);
    return { ...device, cpus, path: [...pathToDomain(node.cores, cpus), ...own] };
  };
  const adapters = tool.adapters.length > 0 ? tool.adapters.map(rehome) : node.adapters;
  return { ...node, gpus: tool.gpus.map(rehome), adapters, gpuLinks: tool.gpuLinks };
}
