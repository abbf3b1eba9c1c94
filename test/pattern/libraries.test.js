import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadTraffic } from '../../src/pattern/pattern.ts';
import { trafficOfPhase } from '../../src/pattern/profile/expand.ts';
import { noTraffic } from '../../src/pattern/traffic.ts';
import { range } from '../../src/support/arrays.ts';
import { useCluster } from '../helpers/cluster.js';
import { compile, describeWith, folderOf, pairsOf } from '../helpers/index.js';
import { mpiexec } from '../helpers/mpi.js';

const ROOTED = ['bcast', 'gather', 'scatter', 'reduce'];
const OPERATIONS = [...ROOTED, 'allreduce', 'allgather', 'allgatherv', 'alltoall', 'reduce-scatter', 'scan'];
const LIBRARIES = ['mpich 4.0.2', 'mvapich 2.3.7', 'openmpi 4.1.4', 'openmpi 5.0.7'];

/** The bytes between each two ranks for these calls of operation, bytes and root. */
function sent(library, ranks, calls, nodes) {
  const [name, version] = library.split(' ');
  const members = range(ranks);
  const collectives = calls.map(([operation, bytes, root = 0]) => ({ operation, bytes, root, members, calls: 1 }));
  const profile = { ranks, library: { name, version } };
  const traffic = trafficOfPhase({ pairs: noTraffic(ranks), collectives }, profile, nodes && Int32Array.from(nodes));
  const pairs = pairsOf(traffic);
  for (const source of traffic.everyPair ? members : [])
    for (const target of members.filter((rank) => rank !== source))
      pairs[`${source}>${target}`] = (pairs[`${source}>${target}`] ?? 0) + traffic.everyPair;
  return pairs;
}

test.each(LIBRARIES)('under %s the data of a collective can reach every rank that needs it', (library) => {
  fc.assert(
    fc.property(
      fc.constantFrom('bcast', 'gather', 'scatter', 'reduce', 'allreduce', 'allgather', 'allgatherv'),
      fc.integer({ min: 2, max: 140 }),
      fc.integer({ min: 3, max: 22 }),
      fc.nat(),
      (operation, ranks, bits, pick) => {
        const root = ROOTED.includes(operation) ? pick % ranks : 0;
        const isInward = operation === 'gather' || operation === 'reduce';
        const edges = Object.keys(sent(library, ranks, [[operation, 2 ** bits, root]])).map((pair) =>
          isInward ? pair.split('>').map(Number).reverse() : pair.split('>').map(Number),
        );
        const reached = new Set([root]);
        for (const rank of reached) for (const [from, to] of edges) if (from === rank) reached.add(to);
        expect(reached.size).toBe(ranks);
      },
    ),
  );
});

test('MPICH broadcasts and reduces among the first ranks of the nodes, but not its longest broadcasts', () => {
  const dealt = [0, 1, 2, 3, 0, 1, 2, 3];
  expect(sent('mpich 4.0.2', 8, [['bcast', 100, 5]], dealt)).toEqual({ '1>2': 100, '1>3': 100, '3>0': 100 });
  expect(sent('mpich 4.0.2', 4, [['allreduce', 8]], [0, 0, 1, 1])).toEqual({ '0>2': 8, '2>0': 8 });
  expect(sent('mpich 4.0.2', 8, [['bcast', 2 ** 20]], dealt)).toEqual(sent('mpich 4.0.2', 8, [['bcast', 2 ** 20]]));
});

test("MVAPICH's leaders gather the blocks of their nodes", () => {
  expect(sent('mvapich 2.3.7', 6, [['gather', 10]], [0, 0, 0, 1, 1, 1])).toEqual({ '3>0': 30 });
});

test('Open MPI goes through leaders from version 5, and only on even nodes', () => {
  const call = [['bcast', 100]];
  const flat = sent('openmpi 4.1.4', 6, call);
  expect(sent('openmpi 5.0.7', 6, call, [0, 0, 1, 1, 2, 2])).toEqual({ '0>2': 100, '0>4': 100 });
  expect(sent('openmpi 5.0.7', 6, call, [0, 0, 0, 1, 2, 2])).toEqual(flat);
  expect(sent('openmpi 4.1.4', 6, call, [0, 0, 1, 1, 2, 2])).toEqual(flat);
});

describeWith('slurm', 'openmpi')("beside Open MPI's own count", () => {
  useCluster();

  test.each([6, 16])('the collectives of %i ranks send the modelled bytes between each pair', async (ranks) => {
    const program = compile('mpicc.openmpi', 'calls', 'test/programs/collective-calls.c');
    const prefix = join(folderOf(), 'calls');
    const calls = OPERATIONS.flatMap((operation) =>
      [384, 3072, 12_288, 49_152].map((bytes) => [operation, bytes, ROOTED.includes(operation) ? 2 : 0]),
    );
    const env = {
      OMPI_MCA_pml_monitoring_enable: '2',
      OMPI_MCA_pml_monitoring_enable_output: '3',
      OMPI_MCA_pml_monitoring_filename: prefix,
    };
    await mpiexec('openmpi', ranks, [program, ...calls.flat().map(String)], { env });
    const [counted, modelled] = [pairsOf(await loadTraffic([prefix])), sent('openmpi 4.1.4', ranks, calls)];
    for (const pair of Object.keys({ ...counted, ...modelled }))
      expect(modelled[pair] / counted[pair], pair).toBeCloseTo(1, 2);
  });
});
