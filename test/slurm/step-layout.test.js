// The right values are what real srun does; test/launch/like-srun.test.js holds the same rules against it.
import { expect, test } from 'vitest';
import { parseCommandLine } from '../../src/slurm/command-line.ts';
import { withInputVariables } from '../../src/slurm/input-variables.ts';
import { layOutStep } from '../../src/slurm/step-layout.ts';
import { sizeStep } from '../../src/slurm/step-size.ts';

function countsOf(text, cpus, { env = {}, release = 24.11, gpus = [], threadsPerCore = 1, ...more } = {}) {
  const typed = parseCommandLine(text.split(' '), []).options;
  const facts = {
    options: withInputVariables(typed, { SLURM_JOB_NUM_NODES: `${cpus.length}`, ...env }, release),
    release,
    nodes: cpus.map((count, node) => ({ host: `n${node}`, cpus: count, gpus: gpus[node] ?? 0, threadsPerCore })),
    isOwnJob: false,
    selectParameters: '',
    ...more,
  };
  const { value: size, reason } = sizeStep(facts);
  const layout = size && layOutStep(facts, size, [...size.required, ...size.optional].slice(0, size.nodes));
  return layout?.value?.map(({ ranks }) => ranks) ?? layout?.reason ?? reason;
}

const PACKED = { selectParameters: 'CR_CORE,CR_PACK_NODES' };

test.each([
  ['-n8', [5, 1, 1, 1], {}, [5, 1, 1, 1]],
  ['-n10', [8, 8, 8, 8], {}, [3, 3, 2, 2]],
  ['-N2', [8, 8, 8, 8], { env: { SLURM_NTASKS: '8', SLURM_NTASKS_PER_NODE: '2' } }, [2, 2]],
  ['-N2', [8, 8, 8, 8], { env: { SLURM_NTASKS: '8', SLURM_NTASKS_PER_NODE: '2' }, release: 22.05 }, [4, 4]],
  ['-w n1', [2, 2, 2], {}, [1, 1, 1]],
  ['-c2', [8, 4], {}, [4, 2]],
  ['-n7 --gpus-per-task=1', [8, 8], { gpus: [3, 4] }, [3, 4]],
  ['-n6', [8, 8], { env: { SLURM_TRES_PER_TASK: 'gres/gpu=1' }, gpus: [2, 4] }, [2, 4]],
  ['-n20 -O', [1, 1], {}, [10, 10]],
  ['-N2 -n10', [8, 8], PACKED, [8, 2]],
  ['-n16', [8, 8], PACKED, [8, 8]],
])('%s on CPUs %j with %j gives %j', (text, cpus, more, counts) => {
  expect(countsOf(text, cpus, more)).toEqual(counts);
});

test.each([
  ['-n9', [4, 4], {}, /do not fit/],
  ['-x n0', [4, 4], {}, /2 nodes are wanted/],
  ['-N1-2', [4, 4], {}, /range/],
  ['--ntasks-per-gpu=2', [4, 4], { env: { SLURM_NTASKS: '2' }, gpus: [1, 1] }, /only Slurm knows/],
  ['-n4', [8, 8], PACKED, /packs/],
  ['-N2 -n10', [8, 8], { ...PACKED, release: 26.05 }, /depends on the topology/],
  ['-n5 --hint=nomultithread', [8, 4], { threadsPerCore: 2 }, /--hint/],
  ['-n5 --mem-per-cpu=9', [8, 4], {}, /--mem-per-cpu/],
])('%s on CPUs %j with %j is left to srun', (text, cpus, more, reason) => {
  expect(countsOf(text, cpus, more)).toMatch(reason);
});
