import type { NodeSource } from '../source.js';

const [PORT_BITS, SWITCH_BITS, GROUP_BITS] = [6, 5, 9];

/** The fabric gives each adapter an address that spells out its group, switch and port. The first that has one counts. */
export const slingshot: NodeSource = {
  title: "Slingshot's adapter addresses",
  command: 'cat "$HWLOC_FSROOT"/sys/class/net/hsn*/address',
  shape: 'dragonfly',
  read(output) {
    // An adapter that has not been given such an address still has its maker's.
    const digits = /^02(?::[\da-f]{2}){2}((?::[\da-f]{2}){3})$/im.exec(output)?.[1].replaceAll(':', '');
    if (digits === undefined) return undefined;
    const place = Number.parseInt(digits, 16) >> PORT_BITS;
    const group = (place >> SWITCH_BITS) % 2 ** GROUP_BITS;
    return { path: [`group${group}`, `switch${place % 2 ** SWITCH_BITS}`] };
  },
};
