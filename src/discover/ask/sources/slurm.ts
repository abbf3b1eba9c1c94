import type { NodeSource } from '../source.js';

/** `spine[1-2].leaf3.n17` with the pattern `switch.switch.node`. Without a topology the address is the node alone. */
export const slurm: NodeSource = {
  title: "Slurm's topology addresses",
  command: 'printf "%s\\n" "$SLURM_TOPOLOGY_ADDR" "$SLURM_TOPOLOGY_ADDR_PATTERN"',
  shape: 'tree',
  read(output, { host }) {
    const [address, pattern = ''] = output.split('\n');
    if (!address.endsWith(`.${host}`)) return undefined;
    const switches = address.slice(0, -host.length - 1);
    const names = switches.split('.');
    // If the names have dots of their own, nothing says where one ends. A level at which the node has no switch is empty.
    const path = (names.length === pattern.split('.').length - 1 ? names : [switches]).filter(Boolean);
    return path.length > 0 ? { path } : undefined;
  },
};
