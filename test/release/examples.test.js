import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hostsReported } from '../helpers/cluster.js';
import { describeWith, read } from '../helpers/index.js';
import { IN_SWITCH_ORDER, twice } from '../helpers/training.js';
import { useWorkshop } from '../helpers/workshop.js';

const crossings = (stdout) => [...stdout.matchAll(/: correct, (\d+) of 48 /g)].map(([, count]) => Number(count));

test('the index names every example', () => {
  const linked = [...read('examples/README.md').matchAll(/\]\(([\w.-]+)\/?\)/g)].map(([, name]) => name);
  const present = readdirSync('examples').filter((name) => name !== 'README.md' && name !== 'halo');
  expect([...new Set(linked)].sort()).toEqual(present.sort());
});

describeWith(
  'slurm',
  'mpich',
  'torch',
)('the stories in examples/', () => {
  const run = useWorkshop();
  const tell = async (name) => {
    const result = await run(`mkdir ${name} && cd ${name} && MPICC=mpicc.mpich ../examples/${name}`);
    expect(result.exitCode, result.stderr).toBe(0);
    return result;
  };

  test('stencil: squares in place of rows', async () => {
    expect(crossings((await tell('stencil')).stdout)).toEqual([24, 16]);
  });

  test('fft: the transposes stay on the nodes', async () => {
    expect(crossings((await tell('fft')).stdout)).toEqual([48, 0]);
  });

  test('gpu: partners get linked GPUs of one node, which the cluster pretends to have', async () => {
    const { stdout } = await tell('gpu');
    const seats = [...stdout.matchAll(/^rank \d on (\S+) has GPU (\d)$/gm)].map(([, host, gpu]) => [host, Number(gpu)]);
    expect(new Set(seats.map(String)).size).toBe(8);
    expect(seats.slice(4)).toEqual(seats.slice(0, 4).map(([host, gpu]) => [host, gpu ^ 1]));
  });

  test('training: the workers follow the leaves', async () => {
    expect(hostsReported((await tell('training')).stdout)).toEqual(twice(IN_SWITCH_ORDER));
  });

  test('batch: the converted script is placed', async () => {
    expect(crossings((await tell('batch')).stdout)).toEqual([16]);
  });

  test('learn: the second run is placed by the first', async () => {
    const { stdout, stderr } = await tell('learn');
    expect(crossings(stdout)).toEqual([48, 16]);
    expect(stderr).toMatch(/kept profile (\w+) .*using profile \1 .*forgot 1 profile/s);
  });
});
