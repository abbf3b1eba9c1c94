import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterAll, expect, test } from 'vitest';
import { queue, SBATCH_WAIT, useCluster, whileHolding } from '../helpers/cluster.js';
import { describeWith, folderOf, read } from '../helpers/index.js';
import { installPlugins } from '../helpers/plugins.js';
import { HAS_YAML } from './topologies.js';

const PARTITIONS = ['pairs', 'blk', 'flat']
  .map((name) => `PartitionName=${name} Nodes=ALL Topology=${name}`)
  .join('\n');

// Both of YAML's styles, and a default that is not the first.
const YAML = `---
- topology: pairs
  cluster_default: false
  tree:
    switches:
      - {switch: top, children: "p[1-3]"}
      - {switch: p1, nodes: "n[01-02]"}
      - {nodes: "n03,n04", switch: p2}
      - {switch: p3, nodes: 'n[05,06]'}
- topology: fours # nodes: n[01-99]
  cluster_default: true
  tree:
    switches:
      - switch: spine1
        children: leaf[1-4]
      - switch: spine2
        children: leaf[1-4]
      - switch: leaf1
        nodes: n[01-04]
      - switch: leaf2
        nodes: n[05-06],n07,n08
      - nodes: n[09-12]
        switch: leaf3
      - switch: leaf4
        nodes: "n[13-16]"
- topology: blk
  block:
    block_sizes: [4]
    blocks:
      - {block: a, nodes: "n[01-02,15-16]"}
      - {block: b, nodes: "n[03-06]"}
- topology: flat
  flat: true
`;

/** The count of `--switches` that a job has once it is queued. */
async function switchesOf(line) {
  const { stdout: id } = await execa('sbatch', ['--parsable', '--hold', ...line.split(' '), '--wrap', 'true']);
  const { stdout } = await execa('scontrol', ['show', 'job', id]);
  await execa('scancel', [id]);
  const count = /Switches=(\d+)@/.exec(stdout)?.[1];
  return count && Number(count);
}

describeWith('slurm', 'spank').each([
  ['job_submit', 'JobSubmitPlugins=lua'],
  ['cli_filter', 'CliFilterPlugins=lua'],
])('the %s hook', (name, conf) => {
  let log;
  useCluster({
    conf: HAS_YAML ? `${conf}\n${PARTITIONS}` : conf,
    async prepare(folder) {
      log = join(folder, 'log/slurmctld.out');
      copyFileSync(join(await installPlugins(), `${name}.lua`), join(folder, `${name}.lua`));
      if (!HAS_YAML) return;
      writeFileSync(join(folder, 'topology.yaml'), YAML);
      writeFileSync(join(folder, 'empty'), '');
      process.env.CLUSTER_TOPOLOGY = join(folder, 'empty');
    },
  });
  afterAll(() => delete process.env.CLUSTER_TOPOLOGY);

  test.each([
    ['-n12 --ntasks-per-node=2', 2],
    ['-N9 --gres=gpu:1 --mem=10', 3],
    ['-n12', undefined],
    ['-N1', undefined],
  ])('a job with %s gets its count of leaves, or none', async (line, leaves) => {
    expect(await switchesOf(line)).toBe(leaves);
  });

  test.runIf(HAS_YAML)("the leaves are those of the job's partition, and blocks and flat ones have none", async () => {
    const counts = [];
    for (const partition of ['pairs', 'blk', 'flat']) counts.push(await switchesOf(`-N6 -p ${partition}`));
    expect(counts).toEqual([3, undefined, undefined]);
    if (name === 'job_submit') expect(read(log)).toContain('splace: jobs in partition blk get no --switches');
  });

  test('makes a job wait for one leaf, where it would have spread at once', () =>
    whileHolding('n01,n05,n09', () =>
      whileHolding('n13', async (release) => {
        const output = join(folderOf(), 'out');
        const submit = (...args) =>
          execa(SBATCH_WAIT, ['-N4', '-o', output, ...args, '--wrap', 'echo $SLURM_JOB_NODELIST']);
        await submit('--switches=4');
        expect(read(output)).not.toBe('n[13-16]\n');
        const job = submit();
        await expect
          .poll(() => queue('%T %r'), { timeout: 20_000 })
          .toContainEqual(expect.stringMatching(/^PENDING (?!None)/));
        await release();
        await job;
        expect(read(output)).toBe('n[13-16]\n');
      }),
    ));

  if (name !== 'cli_filter') return;
  test('pins the chosen nodes for a user who asks', async () => {
    const env = { SPLACE_PIN: '1', SPLACE_STRATEGY: 'conflict-free' };
    expect((await execa('salloc', ['-Q', '-N4', 'printenv', 'SLURM_JOB_NODELIST'], { env })).stdout).toBe(
      'n[01-02,05-06]',
    );
  });

  test.runIf(HAS_YAML)('pins one block in a partition of blocks', async () => {
    const env = { SPLACE_PIN: '1', SPLACE_STRATEGY: 'conflict-free' };
    const { stdout } = await execa('salloc', ['-Q', '-N4', '-pblk', 'printenv', 'SLURM_JOB_NODELIST'], { env });
    expect(stdout).toBe('n[01-02,15-16]');
  });
});
