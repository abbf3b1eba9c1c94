import { compareText } from '../../../input/hostlist.js';
import type { NodeSource } from '../source.js';

/**
 * The switch at the other end of the node's fastest Ethernet cable. Beside InfiniBand or Slingshot that is only the
 * management network, so there it counts only if the user names the interface.
 */
export const lldp: NodeSource = {
  title: 'LLDP neighbours',
  command: `grep -sH '' "$HWLOC_FSROOT"/sys/class/net/*/speed "$HWLOC_FSROOT"/sys/class/infiniband/*/ports/*/link_layer \
    "$HWLOC_FSROOT"/sys/class/infiniband/*/ports/*/state; PATH=$PATH:/usr/sbin:/sbin lldpctl -f json`,
  shape: 'tree',
  read(output, { device }) {
    const start = output.search(/^\{/m);
    if (start < 0) return undefined;
    const files = output.slice(0, start);
    const speeds = new Map([...files.matchAll(/\/([^/\n]+)\/speed:(\d+)$/gm)].map(([, name, speed]) => [name, +speed]));
    const speedOf = ({ port }: Neighbour): number => speeds.get(port) ?? 0;
    const [first] = neighboursIn(output.slice(start))
      .filter(({ port }) => (device === undefined ? !hasOtherFabric(files, port) : port === device))
      .sort((a, b) => speedOf(b) - speedOf(a) || compareText(a.port, b.port));
    return first && { path: [first.name] };
  },
};

interface Neighbour {
  /** The node's interface. */
  port: string;
  name: string;
}

function hasOtherFabric(files: string, port: string): boolean {
  const ports = [...files.matchAll(/^(.*)\/link_layer:InfiniBand$/gm)];
  const hasInfiniBand = ports.some(([, folder]) => files.includes(`${folder}/state:4: ACTIVE`));
  return hasInfiniBand || (/\/hsn\d+\/speed:/.test(files) && !port.startsWith('hsn'));
}

/** lldpctl writes a list of one as its only member, and puts whatever has a name under that name. */
function neighboursIn(json: string): Neighbour[] {
  let listed: unknown;
  try {
    listed = JSON.parse(json)?.lldp?.interface;
  } catch {
    return [];
  }
  const ports = [listed].flat().flatMap((entry) => Object.entries(Object(entry)));
  return ports.flatMap(([port, neighbour]) => {
    const chassis = Object(Object(neighbour).chassis);
    const [name, details] = chassis.id?.value ? [] : (Object.entries(chassis)[0] ?? []);
    const id: unknown = Object(details ?? chassis).id?.value;
    // Switches often keep the name that they were shipped with, so the name alone does not tell them apart.
    return typeof id === 'string' && id !== '' ? { port, name: name ? `${name}@${id}` : id } : [];
  });
}
