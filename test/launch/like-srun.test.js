// SPLACE_TEST_LINES and SPLACE_TEST_SEED give more random lines, and others.
import { beforeAll, describe, expect, test } from 'vitest';
import { DIFFERENCES } from '../../src/run/differences.ts';
import { slurmRelease, useCluster } from '../helpers/cluster.js';
import { compare } from '../helpers/comparison.js';
import { describeWith, read, splace } from '../helpers/index.js';
import { randomLines } from '../helpers/random-lines.js';
import { TRUE_SIZE } from '../helpers/this-machine.js';

const { SPLACE_TEST_LINES = 16, SPLACE_TEST_SEED = 1, SPLACE_TEST_CONF = '' } = process.env;
const MEMORY = `SelectTypeParameters=CR_Core_Memory\nDefMemPerCPU=100\n${SPLACE_TEST_CONF}`;
const UNEVEN = 'salloc -N4 -n18';
const titleOf = ({ job, before, options, args, ours }) =>
  [job, before, ours, options, args].filter(Boolean).join(' | ');

/** Lines that must be placed, unless they say otherwise. */
const WITH_GPUS = [
  { options: '-N2' },
  { options: '-N4 -n8', ours: '--mapper block --binder none' },
  { options: '-N16 -n32', ours: '--mapper block' },
  { options: '-n20 --ntasks-per-node=8', ours: '--mapper block' },
  { options: '-N2 -n4 -l -o job-%j.%s-%x -e err-%t -J named', code: 3 },
  { options: '-N2 -n4 --gpus=4' },
  { options: '-N2 --gpus=4 -E' },
  { options: '-w n[01-02] --ntasks-per-node=2 --gpus-per-task=1' },
  { options: '-N2 -n4 --ntasks-per-node=2 -c2 --gpus-per-task=1' },
  { options: '-N2 --ntasks-per-node=2 --gres=gpu:4 --gpus-per-task=2' },
  { options: '-N2', before: 'export SLURM_NTASKS_PER_NODE=2 SLURM_JOB_NAME=inherited SALLOC_PARTITION=nowhere' },
  { options: '-N2', before: 'export SLURM_NTASKS=4 SLURM_CPUS_PER_TASK=2 SLURM_TRES_PER_TASK=cpu=2' },
  {
    options: '-N2',
    before: "ulimit -Sn 512; umask 027; export PS1='$ ' ODD=$'caf\\xe9'; f() { :; }; export -f f",
    args: "$'\\xe9' '' 'a b' %b",
  },
  { options: '-N2', before: 'export SPLACE_CC=absent', job: 'salloc -N2 -J outer' },
  { options: '-N2', job: 'salloc -N4 --ntasks-per-node=2 --exclusive' },
  { options: '', job: 'salloc -N2 --ntasks-per-node=2 --gpus-per-task=2' },
  { options: '', job: 'sbatch -N2 --ntasks-per-node=2 -c4 --gpus-per-node=2' },
  { options: '-n2', job: 'salloc -N4 --exclusive' },
  { options: '', job: UNEVEN, ours: '--mapper block' },
  { options: '-N2 -n8', job: UNEVEN, isPlaced: false },
  { options: '-N2 -n9 --ntasks-per-node=4', job: 'salloc -N2 --ntasks-per-node=4', isPlaced: false },
  { options: '-N2 --patern=ring', isPlaced: false },
  { options: '-N two', isPlaced: false },
  { options: '-N2 -p nowhere', isPlaced: false },
  { options: '-N2 --cluster=elsewhere', isPlaced: false },
];

const WITH_TRUE_CORES = [
  { options: '-N2 -n2 -c2' },
  { options: '-N2 -n2 -c1 --exclusive' },
  { options: '-N2 --exclusive --exact' },
  { options: '-N2 --exclusive', before: 'export SLURM_EXACT=1' },
  { options: '-n2 -c1', job: 'salloc -N2 --exclusive' },
  { options: '', job: 'sbatch -N2 --ntasks-per-node=2' },
];

const PACKED = [
  { options: '-N2 -n5', ours: '--mapper block' },
  { options: '-N2 -n10', job: 'salloc -N2 --exclusive', ours: '--mapper block', plainFrom: 26.05 },
  { options: '', job: 'salloc -N2 -n4' },
];

describeWith('slurm', 'compiler')('beside srun, splace run differs only as the manual says', () => {
  describe.each([
    ['with GPUs', { conf: MEMORY }, WITH_GPUS, { hasGpus: true, most: 4 }, 0.75],
    [
      'with real cores',
      { conf: SPLACE_TEST_CONF, node: TRUE_SIZE },
      WITH_TRUE_CORES,
      { hasGpus: false, most: 2 },
      0.25,
    ],
    ['that the site packs', { conf: 'SelectTypeParameters=CR_Core,CR_Pack_Nodes' }, PACKED, {}, 0],
  ])('on nodes %s', (_, cluster, table, kind, share) => {
    useCluster(cluster);
    beforeAll(() => splace('run -N1 true', { reject: true }));

    test.each(table.map((line) => [titleOf(line), line]))('%s', async (_title, line) => {
      const { differences, isPlaced, said } = await compare(line);
      const shouldBePlaced = line.plainFrom ? slurmRelease() < line.plainFrom : (line.isPlaced ?? true);
      expect({ differences, isPlaced }, said).toEqual({ differences: [], isPlaced: shouldBePlaced });
    });

    const lines =
      share === 0
        ? []
        : randomLines({
            ...kind,
            count: Math.round(share * SPLACE_TEST_LINES),
            seed: Number(SPLACE_TEST_SEED),
          });
    test.for(lines.map((line) => [titleOf(line), line]))('at random: %s', async ([, line], { annotate, skip }) => {
      const isRange = /-N\d-/.test(line.options) && /(ntasks-per-n|NTASKS_PER_NODE)/.test(titleOf(line));
      skip(isRange && slurmRelease() === 24.11, DIFFERENCES.range.what);
      const { differences, isPlaced, tasks, said } = await compare(line);
      await annotate(isPlaced ? 'placed' : tasks > 0 ? 'plain' : 'refused');
      expect(differences, said).toEqual([]);
    });
  });
});

test('the manual lists the same differences', () => {
  const section = read('docs/launching.md').split('## Differences from srun')[1].split('\n## ')[0];
  const rows = section
    .match(/^\|.*/gm)
    .slice(2)
    .map((row) =>
      row
        .split('|')
        .slice(1, -1)
        .map((cell) => cell.trim()),
    );
  expect(rows).toEqual(Object.values(DIFFERENCES).map(({ what, turnOff }) => [what, turnOff]));
});
