import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import fc from 'fast-check';
import { loadFabric, loadTraffic } from '../../dist/index.js';
import { SPLACE, scratch, timed, writeScratch } from './tools.js';

const FOLDERS = {
  tapered: 'bench/fabrics/tapered',
  'three-level': 'bench/fabrics/three-level',
  degraded: 'test/fixtures/fabric/degraded',
};

export const randomFractions = (count) =>
  fc.sample(fc.noBias(fc.nat(2 ** 30 - 1)), { seed: 1, numRuns: count }).map((value) => value / 2 ** 30);

function shuffled(items) {
  const keys = randomFractions(items.length);
  return [...items.keys()].sort((a, b) => keys[a] - keys[b]).map((index) => items[index]);
}

/** A job on one of the fabrics that have routes from OpenSM. */
export function createJob({ fabric: name, modelled = false, ...job }) {
  const files = [
    resolve(FOLDERS[name], 'ibnetdiscover.txt.gz'),
    ...(modelled ? [] : [resolve(FOLDERS[name], 'opensm-lfts.dump.gz')]),
  ];
  return createJobOn(files, job);
}

/** A job with its traffic in a Matrix Market file, so that splace is told no more about it than the peers are. */
export async function createJobOn(files, { perNode, flows: makeFlows, scattered = false }) {
  const fabric = await loadFabric(...files);
  const { ranks, flows } = await makeFlows();
  const all = [...fabric.hosts.keys()];
  const hosts = (scattered ? shuffled(all) : all).slice(0, ranks / perNode).sort();
  const pattern = writeScratch('traffic.mtx', [
    '%%MatrixMarket matrix coordinate integer general',
    `${ranks} ${ranks} ${flows.length}`,
    flows.map(([source, target, bytes]) => `${source + 1} ${target + 1} ${bytes}`).join('\n'),
  ]);
  const flags = files.flatMap((file, index) => [index === 0 ? '--topology' : '--routes', file]);
  const command = [
    ...SPLACE,
    'plan',
    ...flags,
    '-w',
    hosts.join(','),
    '--ntasks-per-node',
    `${perNode}`,
    '--pattern',
    pattern,
  ];
  return { fabric, hosts, perNode, ranks, flows, pattern, command };
}

export function placeWithSplace({ command }, ...flags) {
  const { seconds } = timed([...command, '--no-cache', '--hostfile', 'hosts', ...flags]);
  return { placement: readFileSync(join(scratch, 'hosts'), 'utf8').trim().split('\n'), seconds };
}

/** The flows of a description, with the ranks renumbered at random if asked. */
export const described =
  (description, { renumbered = false } = {}) =>
  async () => {
    const { ranks, start, targets, bytes } = await loadTraffic([description]);
    const inOrder = Array.from({ length: ranks }, (_, rank) => rank);
    const number = renumbered ? shuffled(inOrder) : inOrder;
    const flows = inOrder.flatMap((rank) =>
      Array.from(targets.subarray(start[rank], start[rank + 1]), (target, index) => [
        number[rank],
        number[target],
        bytes[start[rank] + index],
      ]),
    );
    return { ranks, flows };
  };

/** An irregular mesh: a jittered point in each cell of a grid, exchanging more with points that are nearer. */
export const mesh = (grid, reach) => async () => {
  const dims = grid.split('x').map(Number);
  const { ranks, flows: candidates } = await described(`stencil:${grid},points=${3 ** dims.length}`)();
  const jitter = randomFractions(ranks * dims.length);
  const points = Array.from({ length: ranks }, (_, rank) =>
    dims.map(
      (size, axis) =>
        (Math.floor(rank / dims.slice(axis + 1).reduce((a, b) => a * b, 1)) % size) + jitter[rank * dims.length + axis],
    ),
  );
  const number = shuffled([...points.keys()]);
  const flows = candidates
    .map(([a, b]) => [
      number[a],
      number[b],
      Math.round(1000 * (reach - Math.hypot(...points[a].map((value, axis) => value - points[b][axis])))),
    ])
    .filter(([, , bytes]) => bytes > 0);
  return { ranks, flows };
};

/** 10,000 nodes: 20 to a leaf, 20 leaves to a group, 5 groups to a hall. */
export function writeLargeTree() {
  const level = (name, count, key, child, width) =>
    Array.from(
      { length: count },
      (_, index) => `SwitchName=${name}${index} ${key}=${child}[${index * width}-${(index + 1) * width - 1}]`,
    );
  return writeScratch('topology.conf', [
    ...level('leaf', 500, 'Nodes', 'n', 20),
    ...level('group', 25, 'Switches', 'leaf', 20),
    ...level('hall', 5, 'Switches', 'group', 5),
    ...level('root', 1, 'Switches', 'hall', 5),
  ]);
}
