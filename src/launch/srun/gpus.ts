import { mayRunElsewhere } from '../program.js';
import type { RunRequest } from '../request.js';
import type { StepBinding } from './binding.js';

const GPU_LISTS = [
  'CUDA_VISIBLE_DEVICES',
  'ROCR_VISIBLE_DEVICES',
  'HIP_VISIBLE_DEVICES',
  'GPU_DEVICE_ORDINAL',
  'ZE_AFFINITY_MASK',
];

/** Leaves the GPUs to Slurm wherever choosing them could change how many a task sees. */
export function asGpusAllow(request: RunRequest, step: StepBinding): StepBinding {
  const { binding, gpusPerNode } = step;
  if (request.gpuVisibility === 'srun' && hasOwnGpuList(request.env))
    return { ...step, gpusPerNode: undefined, binding: { ...binding, leave: [...(binding.leave ?? []), 'gpus'] } };
  // Without the helper, a task of a step that takes its GPUs by node would see them all.
  const mustKeepOption = gpusPerNode !== undefined && mayRunElsewhere(request);
  return mustKeepOption ? { ...step, gpusPerNode: undefined, binding: { ...binding, binder: 'rank-order' } } : step;
}

/** Slurm gives a batch script its node's GPUs by their numbers, or counted from 0. Any other list is the script's. */
function hasOwnGpuList(env: NodeJS.ProcessEnv): boolean {
  const granted = env.SLURM_STEP_GPUS ?? env.SLURM_JOB_GPUS;
  const slurms = [undefined, 'NoDevFiles', granted, granted && [...granted.split(',').keys()].join()];
  return env.HIP_VISIBLE_DEVICES !== undefined || GPU_LISTS.some((name) => !slurms.includes(env[name]));
}
