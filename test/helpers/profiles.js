import { fabricOf, fileOf } from './index.js';

/** Sixteen nodes, four to a leaf, with one link from each leaf to the spine. `leafOf` takes a node's number from 0. */
export function taperedFabric(leafOf = (node) => node >> 2) {
  const nodesOn = (leaf) => HOSTS.filter((_, node) => leafOf(node) === leaf);
  const leaves = [0, 1, 2, 3].map((leaf) => `SwitchName=leaf${leaf} Nodes=${nodesOn(leaf)}\n`);
  return fabricOf(`${leaves.join('')}SwitchName=spine Switches=leaf[0-3]\n`);
}

export const HOSTS = Array.from({ length: 16 }, (_, node) => `n${`${node + 1}`.padStart(2, '0')}`);

/**
 * Writes a profile. A communicator has `members`, and may have `sends` of source, target and bytes, `calls` of operation,
 * bytes and root, and the `seconds` that each member spent in it, of which it was `waiting` for some.
 */
export function profileFile(ranks, communicators, { version = 2, library, hostOf = (rank) => HOSTS[rank % 16] } = {}) {
  const lines = [`splace-profile ${version}`, `ranks ${ranks}`, ...(library ? [`library ${library}`] : [])];
  const sections = Array.from({ length: ranks }, (_, rank) => [
    `rank ${rank} ${hostOf(rank)}`,
    ...(version > 1 ? [`elapsed ${1e12}`] : []),
  ]);
  for (const [index, { members, sends = [], calls = [], seconds, waiting = 0 }] of communicators.entries()) {
    const name = index + 1;
    sections[0].push(`communicator ${name} ${members.map((rank) => `${rank} 1 1`).join(' ')}`);
    for (const [operation, bytes, root = 0, arithmetic = ''] of calls)
      sections[0].push(
        `collective ${name} ${operation} host ${root} ${32 - Math.clz32(bytes)} ${bytes} 1 ${arithmetic}`,
      );
    for (const rank of version > 1 ? members : []) {
      sections[rank].push(`on ${name}`);
      if (seconds) sections[rank].push(`time sendrecv ${seconds * 1e9} ${waiting * 1e9}`);
    }
    for (const [source, target, bytes] of sends) sections[source].push(`send host ${source} ${target} ${bytes} 1`);
  }
  return fileOf('run.profile', [...lines, ...sections.flat(), 'end\n'].join('\n'));
}

export const ranksFrom = (first, count, step = 1) => Array.from({ length: count }, (_, index) => first + index * step);
