// Files that splace 0.1.0 wrote, which every later release must still open. fixtures/released/capture made them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { execa } from 'execa';
import { beforeAll, describe, expect, test } from 'vitest';
import { findRoute, hostsOf, loadCosts, loadFabric, loadPlan, loadProfile } from '../../dist/index.js';
import { resolveSettings } from '../../src/cli/settings.ts';
import { hostsReported, useCluster } from '../helpers/cluster.js';
import {
  compile,
  describeWith,
  fileOf,
  fixture,
  folderOf,
  pairsOf,
  pathOf,
  read,
  splace,
  splaceJson,
  tracesIn,
} from '../helpers/index.js';

const sample = (name) => fixture(`released/0.1.0/${name}`);
const NODES = ['n01', 'n02', 'n05', 'n06'];
/** Each column of the 4 x 4 grid has a node. */
const PLANNED_HOSTS = [...NODES, ...NODES, ...NODES, ...NODES];

describe('the stored', () => {
  test('plan has its placement, bindings and schedules', () => {
    const plan = loadPlan(sample('plan.json'));
    expect(hostsOf(plan)).toEqual(PLANNED_HOSTS);
    expect(plan.ranks[9]).toEqual({ host: 'n02', cpus: [4, 5], threads: 2, gpus: [2], adapter: 'mlx5_0' });
    expect(plan.nodes[0]).toEqual({ host: 'n01', ranks: 4, gpuVendor: 'nvidia', verbsPorts: { mlx5_0: 1 } });
    expect(plan.metrics).toMatchObject({ planned: { busiestLink: 32_896 }, default: { busiestLink: 49_184 } });
    expect(plan.reordering).toMatchObject({ keepsRanks: true, groups: [[0], [0], [2], [2]] });
    expect(plan.schedules).toMatchObject([
      { collective: 'neighbor-alltoall', variants: [{ algorithm: 'aggregate', rounds: 3, offNodeMessages: 8 }] },
      { collective: 'bcast', variants: [{ algorithm: 'binomial', rounds: 4, messages: 15 }] },
    ]);
  });

  test('plan has the views for a report', async () => {
    const page = join(folderOf(), 'page.html');
    const { stdout, stderr } = await splace(['report', sample('plan.json'), '-o', page], { reject: true });
    expect(stdout + stderr).toContain('33% less');
    const [, data] = /id="data">([^<]*)/.exec(read(page));
    expect(gunzipSync(Buffer.from(data, 'base64')).toString()).toContain('leaf01 port 5 to spine01');
  });

  test('profile has its messages, collectives and grid', () => {
    const profile = loadProfile(sample('run.profile'));
    expect(profile).toMatchObject({
      hosts: PLANNED_HOSTS.toSorted(),
      totals: { send: { bytes: 16 * 4096, messages: 16 }, neighbour: { bytes: 256 * 1024, messages: 256 } },
      collectives: [{ operation: 'bcast', root: 0, calls: 4, bytes: 16 }],
      topologies: [{ kind: 'cartesian', dims: [4, 4], mayReorder: false }],
    });
    expect(pairsOf(profile.pairs.host)).toMatchObject({ '0>1': 4096, '0>4': 8192, '4>0': 4096 });
  });

  test('snapshot has the routes that ibtracert traced', async () => {
    const fabric = await loadFabric(sample('fabric.snapshot'));
    const traces = tracesIn(fixture('fabric/small/routes.tsv'));
    expect([fabric.hosts.size, fabric.switches.length]).toEqual([16, 6]);
    expect(traces.length).toBeGreaterThan(0);
    for (const trace of traces) expect(pathOf(findRoute(fabric, trace.src_lid, trace.dst_lid))).toBe(trace.path);
  });

  test('costs have their constants', () => {
    const { constants } = JSON.parse(read(sample('costs.json')));
    expect(Object.keys(constants)).toHaveLength(12);
    expect(loadCosts(sample('costs.json'))).toEqual(constants);
  });

  test('trace has all its messages matched', async () => {
    // Four rounds of 64 halos and a broadcast of 15 messages, and then one message from each rank.
    const messages = 4 * (64 + 15) + 16;
    const analysis = await splaceJson(['matching', sample('run.trace')]);
    expect(analysis).toMatchObject({ ranks: 16, whole: true, messages, unmatched: 0 });
  });

  test('settings keep their meaning', async () => {
    expect(
      await resolveSettings({}, { SPLACE_CONFIG: '/dev/null', SPLACE_SITE_CONFIG: sample('config.yaml') }),
    ).toMatchObject({
      topology: sample('fabric.snapshot'),
      routes: sample('routes.gz'),
      'node-topology': [sample('node.xml'), `n[05-06]=${sample('other.xml')}`],
      algorithm: ['aggregate', 'binomial'],
      mapper: 'top-down',
      seed: 7,
      'select-wait': 60,
      mpi: 'mvapich',
      strict: true,
    });
  });
});

test.each([
  ['plan.json', '"version":1', ['report', '-o', join(folderOf(), 'page.html')]],
  ['run.profile', 'splace-profile 1', ['plan', '-N4', '--pattern']],
  ['fabric.snapshot', 'splace-fabric 1', ['fabric', 'show', '--topology']],
  ['run.trace', 'splace-trace 1', ['matching']],
])('%s of a later version is refused, with the remedy', async (name, mark, command) => {
  const later = readFileSync(sample(name), 'latin1').replace(mark, mark.replace('1', '9'));
  const file = fileOf(name, Buffer.from(later, 'latin1'));
  const { exitCode, stderr } = await splace([...command, file]);
  expect(exitCode).toBe(2);
  expect(stderr).toContain(file);
  expect(stderr).toMatch(/has version 9, and this splace reads .*\n +Upgrade splace/);
});

test('costs of a later version are refused', () => {
  const later = read(sample('costs.json')).replace('"version": 1', '"version": 9');
  expect(() => loadCosts(fileOf('costs.json', later))).toThrow(/costs\.json.*version/);
});

describeWith('slurm', 'mpich')('on a cluster', () => {
  useCluster();
  const env = { SPLACE_MPICC: 'mpicc.mpich' };
  let program;
  beforeAll(() => {
    program = compile('mpicc.mpich', 'program', fixture('released/program.c'));
  });

  /** Starts the ranks in plain blocks, with nothing but libsplace to place them. */
  async function runWith(plan) {
    const { stdout: library } = await splace('runtime build', { env, reject: true });
    const variables = [`LD_PRELOAD=${library}:${process.env.LD_PRELOAD}`, `SPLACE_RUNTIME_PLAN=${plan}`];
    const job = ['--mpi=pmi2', `--nodelist=${NODES}`, '--ntasks-per-node=4'];
    return execa('srun', [...job, 'env', ...variables, 'SPLACE_SUMMARY=/dev/stderr', program]);
  }

  test('libsplace renumbers the ranks and runs the schedules of the stored runtime plan', async () => {
    const { stdout, stderr } = await runWith(sample('runtime.plan'));
    expect(hostsReported(stdout)).toEqual(PLANNED_HOSTS);
    expect(stderr).toMatch(/\tran\t\w+neighbor_alltoall\taggregate/i);
    expect(stderr).toMatch(/\tran\t\w+bcast\tbinomial/i);
  });

  test('libsplace drops a runtime plan of a later version, says why, and the job runs', async () => {
    const later = readFileSync(sample('runtime.plan'));
    later.writeUInt32LE(9, 8);
    const { stdout, stderr } = await runWith(fileOf('runtime.plan', later));
    expect(hostsReported(stdout)).toEqual(PLANNED_HOSTS.toSorted());
    expect(stderr).toContain('plan-dropped\tplan-other-version');
  });

  test('the stored plan launches, with its schedules', async () => {
    const { stdout, stderr } = await splace(['run', '--plan', sample('plan.json'), program], { env, reject: true });
    expect(hostsReported(stdout)).toEqual(PLANNED_HOSTS);
    expect(stderr).toMatch(/neighbor_alltoall ran the schedule aggregate/i);
    expect(stderr).toMatch(/bcast ran the schedule binomial/i);
  });
});
