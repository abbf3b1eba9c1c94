import { expect, test } from 'vitest';
import { formatCpuList } from '../../src/hardware/cpu-list.ts';
import { loadHardware } from '../../src/hardware/read-hardware.ts';
import { rebind } from '../../src/plan/bind-plan.ts';
import { readBindingOptions } from '../../src/slurm/binding-request.ts';
import { fixture } from '../helpers/index.js';
import { planOn } from '../helpers/layouts.js';
import { machine } from '../helpers/machines.js';

const bindingOf = (line, env = {}) =>
  readBindingOptions(
    [...line.matchAll(/--([\w-]+)=(\S+)/g)].map(([, name, value]) => ({ name, value })),
    env,
  );
const show = ({ ranks }) =>
  ranks.map(({ cpus, gpus, adapter }) => `${cpus ? formatCpuList(cpus) : '-'} ${gpus ?? '-'} ${adapter ?? '-'}`);

test.each([
  ['--cpu-bind=map_cpu:8,0', ['- 2,3 mlx5_1', '- 0,1 mlx5_0']],
  ['--cpu-bind=v,mask_cpu:ff00,0xff', ['- 2,3 mlx5_1', '- 0,1 mlx5_0']],
  ['--cpu-bind=map_cpu:0x18*2,1*2', ['- 2 mlx5_1', '- 3 mlx5_1', '- 0 mlx5_0', '- 1 mlx5_0']],
  ['--cpu-bind=map_cpu:8,0', ['- 2 mlx5_1', '- 0 mlx5_0', '- 3 mlx5_1', '- 1 mlx5_0']],
  ['--cpu-bind=map_cpu:8,9,10,0', ['- 2 mlx5_1', '- 3 mlx5_1', '- 1 mlx5_0', '- 0 mlx5_0']],
  ['--cpu-bind=cores', ['- 0,1 -', '- 2,3 -']],
  ['--cpu-bind=map_cpu:x', ['- 0,1 -', '- 2,3 -']],
  ['--gpu-bind=map_gpu:3,0', ['8-15,24-31 - -', '0-7,16-23 - -']],
  ['--gpu-bind=verbose,mask_gpu:12,0x3', ['8-15,24-31 - -', '0-7,16-23 - -']],
  ['--tres-bind=gres/gpu:map_gpu:2*2', ['8-11,24-27 - -', '12-15,28-31 - -']],
  ['--gpu-bind=closest', ['- - -', '- - -']],
  ['--mem-bind=local', ['- 0,1 -', '- 2,3 -']],
  ['--mem-bind=none', ['0-7,16-23 0,1 mlx5_0', '8-15,24-31 2,3 mlx5_1']],
])('%s gives %j', async (line, expected) => {
  expect(show(await planOn(machine(), expected.length, { binding: bindingOf(line) }))).toEqual(expected);
});

test("a job's --mem-bind leaves the CPUs to Slurm too", () => {
  expect(bindingOf('', { SLURM_MEM_BIND: 'quiet,local' }).leave).toEqual(['cpus']);
});

test('the GPU follows the CPUs where their numbers cross, also under a stored plan', async () => {
  const hardware = loadHardware(fixture('hardware/own-binding.xml'));
  const binding = bindingOf('--gpus-per-task=1 --cpu-bind=map_cpu:1,0');
  expect(show(await planOn(hardware, 2, { binding }))).toEqual(['- 0 -', '- 1 -']);
  const stored = await planOn(hardware, 2);
  expect(show(stored)).toEqual(['0 1 -', '1 0 -']);
  expect(show(rebind(stored, { nodeTopology: [{ hardware }], binding }))).toEqual(['- 0 -', '- 1 -']);
});
