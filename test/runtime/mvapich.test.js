import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { pmiMapping } from '../../src/mpi/pmi-mapping.ts';
import { loadProfile } from '../../src/pattern/profile/read.ts';
import { hostsOf } from '../../src/plan/plan.ts';
import { leadersOf, useCluster } from '../helpers/cluster.js';
import { compile, describeWith, fileOf, folderOf, pairsOf, splace, splaceJson } from '../helpers/index.js';
import { MPIS } from '../helpers/mpis.js';
import { profileIn } from '../helpers/recorded.js';

const SQUARE = '-w n[04-05] --ntasks-per-node 4 --pattern stencil:2x4,weights=3:1';
const run = (line) => splace(`run ${line}`, { reject: true, timeout: 280_000 });
const planned = async (options) => hostsOf(await splaceJson(`plan ${options}`.split(' ')));

function expectPlaced(stdout, hosts) {
  const leaders = leadersOf(hosts);
  expect(stdout).toContain(hosts.map((host, rank) => `rank ${rank} host ${host} leader ${leaders[rank]}\n`).join(''));
  expect(stdout).toMatch(/: correct/);
}

describeWith('slurm', 'mvapich')('an MVAPICH program', () => {
  useCluster();
  let halo;
  beforeAll(() => {
    halo = compile(MPIS.mvapich.cc, 'halo', 'examples/halo.c');
  });

  test('is placed by the launcher, and recorded', async () => {
    const folder = folderOf();
    const { stdout, stderr } = await run(`${SQUARE} --record ${folder} ${halo} --ranks 2x4x1`);
    expectPlaced(stdout, await planned(SQUARE));
    expect(stderr).not.toMatch(/renumbered/);
    expect(Object.values(pairsOf(loadProfile(profileIn(folder)).pairs.host))).toEqual(new Array(20).fill(2048));
  });

  test('is renumbered, and runs a schedule', async () => {
    const { stdout, stderr } = await run(`${SQUARE} --apply runtime --algorithm binomial ${halo} --ranks 2x4x1`);
    expectPlaced(stdout, await planned(SQUARE));
    expect(stderr).toMatch(/MPI_COMM_WORLD was renumbered/);
    expect(stderr).toMatch(/MPI_Gather ran the schedule binomial/);
  });

  test('is recorded and traced though it has ended the tool interface', async () => {
    const program = compile(MPIS.mvapich.cc, 'tools-end', 'test/programs/runtime/tools-end.c');
    const folder = folderOf();
    await run(`-w n04 -n 2 --record ${folder} --record-matching ${program}`);
    expect(loadProfile(profileIn(folder)).isComplete).toBe(true);
  });

  test('is placed whole though its node mapping would not fit in 1024 bytes', { timeout: 300_000 }, async () => {
    // Sixteen cliques of nine, whose ranks are scattered.
    const ranks = [...Array(144).keys()];
    const [places] = fc.sample(fc.shuffledSubarray(ranks, { minLength: ranks.length }), 1);
    const clique = (rank) => places[rank] % 16;
    const pairs = ranks.flatMap((a) =>
      ranks.filter((b) => a !== b && clique(a) === clique(b)).map((b) => `${a},${b},9\n`),
    );
    const job = `-w n[01-16] -n 144 --pattern ${fileOf('cliques.csv', pairs.join(''))}`;
    const hosts = await planned(job);
    expect(pmiMapping(hosts)).toBeUndefined();
    const { stdout, stderr } = await run(`${job} -N16 -O ${halo} --ranks`);
    expectPlaced(stdout, hosts);
    expect(stderr).toMatch(/MPI_COMM_WORLD was renumbered/);
  });
});
