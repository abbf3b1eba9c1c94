import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { Context } from '../../src/cli/context.ts';
import { expandHostlist } from '../../src/input/hostlist.ts';
import { queryRankOrder } from '../../src/slurm/rank-order.ts';
import { hostsReported, REPORT, SBATCH_WAIT, underSalloc, useCluster } from '../helpers/cluster.js';
import { describeWith, fileOf, folderOf, read, SMALL, splace } from '../helpers/index.js';
import { HAS_YAML, installTopologies, PARTITIONS, TOPOLOGIES } from './topologies.js';

const options = (line) => line.split(' ');

async function fabricFor(partition, flags = {}) {
  const context = await Context.of(flags);
  context.usePartition(partition);
  return (await (await context.inputs()).parse()).fabric;
}

/** Slurm chooses among the hosts, since a block, ring or torus does not take every list. */
async function expectOrderOfSrun(partition, line) {
  const report = `${REPORT[2]}; echo "job $SLURM_JOB_NODELIST"`;
  const { stdout } = await execa('srun', ['-I10', '-p', partition, ...options(line), 'sh', '-c', report]);
  const hosts = expandHostlist(/^job (\S+)$/m.exec(stdout)[1]);
  expect(await queryRankOrder(hosts, partition)).toEqual(hostsReported(stdout));
  return hostsReported(stdout);
}

describeWith('slurm')('the topology of a partition', () => {
  useCluster(HAS_YAML ? { conf: PARTITIONS, prepare: installTopologies } : {});

  test('the order of ranks is that of srun', async () => {
    await expectOrderOfSrun('all', '-w n[01-03,05-07,16]');
  });

  test('a file with one topology, or a name in the settings, holds for every partition', async () => {
    expect((await fabricFor('blk', { topology: SMALL.topology })).origin).toBe(SMALL.topology);
    expect((await fabricFor('blk', { topology: TOPOLOGIES, 'topology-name': 'flat' })).flat).toBe(true);
  });

  describe.runIf(HAS_YAML)('where each has its own', () => {
    test.each([
      ['blk', '-N16'],
      ['ring', '-N8'],
      ['ring', '-N4 -x n[01-08,11-14]'],
      ['torus', '-N16'],
      ['torus', '-N8'],
      ['torus', '-N4 -x n[09,16]'],
    ])('the order of ranks is that of srun -p %s %s', async (partition, line) => {
      const hosts = await expectOrderOfSrun(partition, line);
      expect(hosts).not.toEqual(hosts.toSorted());
    });

    test('the order of ranks is that of the node list on a flat topology, and unknown in an unknown partition', async () => {
      await expectOrderOfSrun('flat', '-N6');
      expect(await queryRankOrder(['n01', 'n02'], 'other')).toBeUndefined();
    });

    test.each([
      ['Slurm', {}],
      ['a topology.yaml', { topology: TOPOLOGIES }],
    ])('the fabric from %s is that of the partition', async (_, flags) => {
      const firstSwitch = async (partition) => (await fabricFor(partition, flags)).switches[0].name;
      const names = await Promise.all([undefined, 'blk', 'ring', 'torus'].map(firstSwitch));
      expect(names).toEqual(['top', 'b1', 'r1:0', 't:0:0:0']);
      expect((await fabricFor('flat', flags)).flat).toBe(true);
    });

    test('a topology.yaml without the topology of the partition gives its default', async () => {
      const topology = fileOf('t.yaml', '- {topology: a, flat: true}\n- {topology: b, flat: true}\n');
      expect((await fabricFor('blk', { topology })).flat).toBe(true);
    });

    test('select takes one block, also where the settings name the cabling', async () => {
      expect((await splace('select -p blk -N4')).stdout).toBe('n[01-04]');
      expect((await splace('select -N4', { env: { SLURM_PARTITION: 'blk' } })).stdout).toBe('n[01-04]');
      expect((await splace(`select -p blk -N8 --topology ${SMALL.topology}`)).stdout).toBe('n[01-04,13-16]');
    });

    test('select takes no two blocks that Slurm would not join', async () => {
      const { exitCode, stderr } = await splace('select -p blk -N8 -x n[05-08,13-16]');
      expect([exitCode, stderr]).toEqual([1, expect.stringContaining('no blocks')]);
      const refused = await execa('srun', options('--test-only -p blk -N8 -x n[05-08,13-16] true'), { reject: false });
      expect(refused.failed).toBe(true);
    });

    test('batch asks for switches only in a tree, and sbatch takes what it pins', async () => {
      const scripts = await Promise.all(['tree', 'blk', 'ring'].map((name) => splace(`batch -p ${name} -N4 true`)));
      expect(scripts.map(({ stdout }) => stdout.includes('--switches'))).toEqual([true, false, false]);
      const script = fileOf('job.sbatch', '#!/bin/sh\n#SBATCH -p blk -N4\necho $SLURM_JOB_NODELIST\n');
      const output = join(folderOf(), 'out');
      await execa(SBATCH_WAIT, ['-o', output, fileOf('pinned', (await splace(`batch --pin ${script}`)).stdout)]);
      expect(read(output)).toBe('n[01-04]\n');
    });

    test('the choice on a ring or a torus is left to Slurm', async () => {
      expect((await splace('select -p torus -N8')).stderr).toContain('only Slurm can choose');
      expect((await splace('run -Q -p ring -N3 echo ran')).stdout).toBe('ran\nran\nran');
    });

    test("plan and score use the topology of the allocation's partition", async () => {
      const hostfile = fileOf('hosts', 'n01\nn02\nn03\nn04\n');
      const script = `$SPLACE plan --json --pattern ring >$OUT.1; $SPLACE score --json --pattern ring --hostfile ${hostfile} >$OUT.2`;
      const loads = async (partition) => {
        const OUT = join(folderOf(), 'out');
        await underSalloc(`-p ${partition} -w n[01-04]`, script, { env: { OUT } });
        return [1, 2].map((file) => JSON.parse(read(`${OUT}.${file}`)).metrics.planned.busiestSwitchLink > 0);
      };
      expect([await loads('blk'), await loads('tree')]).toEqual([
        [false, false],
        [true, true],
      ]);
    });

    test('partitions of one topology share their inputs', async () => {
      const context = await Context.of({});
      const inputs = [];
      for (const partition of [undefined, 'blk', 'tree']) {
        context.usePartition(partition);
        inputs.push(await context.inputs());
      }
      expect(inputs.map((each) => inputs.indexOf(each))).toEqual([0, 1, 0]);
    });
  });
});
