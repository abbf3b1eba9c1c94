import type { NetworkAdapter } from '../hardware.js';
import type { HwlocObject } from './hwloc-tree.js';

const PORT_ACTIVE = '4';
const ETHERNET_CLASS = '0200';

interface Port {
  name: string;
  port: number;
  isEthernet: boolean;
  /** Gb/s. hwloc does not know it, but `libexec/describe-node` adds it. */
  rate?: number;
}

/**
 * The verbs devices that ranks may be given, by name. Ranks on Ethernet could not reach those on InfiniBand, and those
 * on a slow port would hold the rest up, so only the node's best kind of port counts.
 */
export function usablePorts(verbs: HwlocObject[]): Map<string, Pick<NetworkAdapter, 'port' | 'hca' | 'ofiNic'>> {
  const active = verbs.flatMap(activePortsOf);
  const infiniband = active.filter(({ isEthernet }) => !isEthernet);
  const alike = infiniband.length > 0 ? infiniband : active;
  const fastest = Math.max(...alike.map(({ rate = 0 }) => rate));
  const all = verbs.map(({ attributes }) => attributes.name ?? '').sort();
  const up = all.filter((name) => active.some((port) => port.name === name));
  return new Map(
    alike
      .filter(({ rate = fastest }) => rate === fastest)
      .toReversed()
      .map(({ name, port }) => [name, { port, hca: all.indexOf(name) + 1, ofiNic: up.indexOf(name) }]),
  );
}

function activePortsOf({ attributes: { name = '' }, infos, ancestors }: HwlocObject): Port[] {
  const ports = infos.has('Port1State') ? [1, 2].filter((port) => infos.get(`Port${port}State`) === PORT_ACTIVE) : [1];
  return ports.map((port) => {
    const [layer, lid, rate] = ['LinkLayer', 'LID', 'Rate'].map((key) => infos.get(`Port${port}${key}`));
    const isEthernetCard = ancestors.at(-1)?.attributes.pci_type?.startsWith(ETHERNET_CLASS) ?? false;
    // An active InfiniBand port always has a LID.
    const isEthernet = layer ? layer !== 'InfiniBand' : lid ? Number(lid) === 0 : isEthernetCard;
    return { name, port, isEthernet, rate: Number.parseFloat(rate ?? '') || undefined };
  });
}
