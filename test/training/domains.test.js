import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { MAPPER_NAMES } from '../../src/map/mappers.ts';
import { byTask } from '../../src/pattern/by-task.ts';
import { openPattern } from '../../src/pattern/pattern.ts';
import { makePlan } from '../../src/plan/make-plan.ts';
import { hostsOf } from '../../src/plan/plan.ts';
import { largestSegment, takeSegments } from '../../src/select/segments.ts';
import { hostsReported, jobsSoFar, REPORT, useCluster } from '../helpers/cluster.js';
import { describeWith, fabricOf, fileOf, folderOf, splace, splaceJson } from '../helpers/index.js';
import { RELEASE } from '../select/topologies.js';

const blocksOf = (domains) => domains.map((hosts, index) => `BlockName=b${index} Nodes=${hosts}\n`).join('');
const UNEVEN = [
  ['n1', 'n4'],
  ['n2', 'n3', 'n5', 'n6', 'n7', 'n8'],
];
const ODD = [
  ['n1', 'n2', 'n3'],
  ['n4', 'n5', 'n6', 'n7', 'n8'],
];
/** The traffic alone would keep the rings of dp together, and split the tensor groups. */
const LIGHT_TP = 'parallel:tp=4,dp=4,weights=1:100,bytes=18';

async function plan(domains, more) {
  const fabric = await fabricOf(blocksOf(domains));
  return makePlan({ fabric, domains, hosts: domains.flat(), patterns: [LIGHT_TP], ...more });
}

function isWhole(hosts, domains, size) {
  const domainOf = (rank) => domains.findIndex((members) => members.includes(hosts[rank]));
  return hosts.every((_, rank) => domainOf(rank) === domainOf(rank - (rank % size)));
}

describe('groups on uneven blocks', () => {
  test('stay whole with one task for each GPU, in blocks and with rank 0 first', async () => {
    const hosts = hostsOf(await plan(UNEVEN, { keepBlocks: true }));
    expect(hosts.slice(0, 4)).toEqual(['n1', 'n1', 'n4', 'n4']);
    expect(isWhole(hosts, UNEVEN, 4)).toBe(true);
    expect(hosts.every((host, rank) => host === hosts[rank ^ 1])).toBe(true);
  });

  test('stay whole with tasks of several workers, and for experts', async () => {
    const patterns = [await byTask(openPattern('parallel:ep=4,dp=16,weights=1:100'), 2).parse()];
    expect(isWhole(hostsOf(await plan(UNEVEN, { patterns })), UNEVEN, 2)).toBe(true);
  });

  test.each(MAPPER_NAMES.filter((name) => name !== 'nodecart'))(
    'stay whole under %s, or it is refused',
    async (mapper) => {
      const outcome = await plan(UNEVEN, { mapper }).then(
        (made) => isWhole(hostsOf(made), UNEVEN, 4),
        ({ message }) => mapper !== 'auto' && message.includes(`the mapper ${mapper} splits`),
      );
      expect(outcome).toBe(true);
    },
  );

  test('are refused where they cannot fit, unless the blocks may be no domains', async () => {
    await expect(plan(ODD)).rejects.toThrow("need 2 nodes of one NVLink domain each, but the job's domains have 3, 5");
    expect((await plan(ODD, { domains: undefined })).notes.join()).toContain('--nvlink-domains blocks');
    expect(isWhole(hostsOf(await plan(UNEVEN, { domains: undefined })), UNEVEN, 4)).toBe(true);
  });

  test('get other nodes than the first where none are named', async () => {
    expect(
      isWhole(hostsOf(await plan(ODD, { hosts: undefined, nodes: 4, patterns: ['parallel:tp=4,dp=2'] })), ODD, 4),
    ).toBe(true);
  });
});

test('traffic inside a domain goes by NVLink', async () => {
  const { metrics, bottleneck } = await plan([['n1', 'n2']], { patterns: ['parallel:tp=4,weights=1,bytes=180'] });
  expect(metrics.planned).toMatchObject({ busiestLink: 10, offNodeBytes: 0 });
  expect(bottleneck.link).toBe('n1 to its NVLink domain');
});

test('a segment divides the job, and named nodes are among those taken', () => {
  const racks = [0, 1, 2].map(() => new Array(18).fill('node'));
  expect(largestSegment(racks, 24, 4, 18)).toBe(12);
  expect(largestSegment(racks, 48, 2, 18)).toBe(16);
  expect(takeSegments(ODD, ODD.flat(), { count: 4, size: 2, required: ['n3'] })).toEqual(['n3', 'n1', 'n4', 'n5']);
  expect(takeSegments(ODD, ODD.flat(), { count: 8, size: 2 })).toBeUndefined();
});

describe('the commands', () => {
  const site = `--topology ${fileOf('topology.conf', blocksOf(ODD))} --nvlink-domains blocks`;

  test('select takes whole groups from each block', async () => {
    const { stdout } = await splace(`select ${site} --available n[1-8] -N6 --pattern parallel:tp=4,dp=3`);
    expect(stdout).toBe('n[1-2,4-7]');
  });

  test('a stored plan counts workers in its views, and can be reported', async () => {
    const file = join(folderOf(), 'plan.json');
    await splaceJson(`plan ${site} -N6 --pattern parallel:tp=4,dp=3 -o ${file}`.split(' '));
    expect((await splace(`report ${file} -o ${file}.html`)).exitCode).toBe(0);
  });
});

describeWith('slurm').runIf(RELEASE >= 24.05)("Slurm's blocks", () => {
  const domains = [0, 1, 2, 3].map((block) => [1, 5, 9, 13].map((node) => `n${`${node + block}`.padStart(2, '0')}`));
  useCluster({
    conf: 'TopologyPlugin=topology/block',
    topology: fileOf('topology.conf', `${blocksOf(domains)}BlockSizes=4\n`),
  });
  const job = (pattern) => `--nvlink-domains blocks --framework pytorch -N6 --ntasks-per-node 2 --pattern ${pattern}`;
  const PAIRS = job('parallel:tp=4,dp=3');

  test('run asks for a segment, and every group starts in one block', async () => {
    const { stdout, stderr } = await splace([...`run ${PAIRS}`.split(' '), ...REPORT]);
    expect(stderr).toContain('asking for --segment=2');
    expect(hostsReported(stdout)).toHaveLength(12);
    expect(isWhole(hostsReported(stdout), domains, 4)).toBe(true);
  });

  test("batch writes a segment that sbatch takes, and keeps the user's own", async () => {
    const { stdout } = await splace(`batch ${PAIRS} true`);
    expect(stdout.match(/--segment\S*/g)).toEqual(['--segment=2']);
    await execa('sbatch', ['--test-only'], { input: stdout });
    expect((await splace(`batch ${PAIRS} --segment=3 true`)).stdout).not.toContain('--segment=2');
  });

  test.each(['run', 'batch'])('%s refuses a group larger than a block before allocating', async (command) => {
    const before = await jobsSoFar();
    const { exitCode, stderr } = await splace(`${command} ${job('parallel:tp=12')} true`);
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining('but the largest has 4')]);
    expect(await jobsSoFar()).toBe(before);
  });
});
