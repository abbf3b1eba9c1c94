import type { NodeSource } from '../source.js';

/** `x4109c2s5b0n0` is cabinet, chassis, slot, board and node. It says where a node stands, and cables mostly follow that. */
export const xname: NodeSource = {
  title: "Cray's xnames",
  command: 'cat "$HWLOC_FSROOT"/etc/cray/xname; echo; uname -n',
  shape: 'tree',
  read(output, { host }) {
    const [, cabinet, chassis] = /^x(\d+)c(\d+)s\d+b\d+n\d+(?:h\d+)?(?:[.\s]|$)/m.exec(`${output}\n${host}`) ?? [];
    return cabinet === undefined ? undefined : { path: [`x${cabinet}`, `x${cabinet}c${chassis}`] };
  },
};
