import fc from 'fast-check';

/** Each line takes from each list at most one entry, with the list's chance in ten. */
const pick = (lists) =>
  fc
    .tuple(
      ...lists.map(([chance, ...words]) =>
        fc
          .tuple(fc.noBias(fc.nat(9)), fc.noBias(fc.constantFrom(...words)))
          .map(([draw, word]) => (draw < chance ? word : '')),
      ),
    )
    .map((words) => words.filter(Boolean).join(' '));

const GPUS = [
  '--gres=gpu:2',
  '--gpus-per-node=4',
  '--gpus-per-task=1',
  '--gpus-per-task=2',
  '--gpus=4',
  '--ntasks-per-gpu=2 --gpus=2',
];

const jobs = (hasGpus, most) => [
  [10, 'salloc', 'salloc', 'salloc', 'sbatch'],
  [10, '-N2', '-N3', '-N4'],
  [
    10,
    '--exclusive',
    '--exclusive',
    '--ntasks-per-node=2',
    `--ntasks-per-node=${most}`,
    `-n${most + 1}`,
    `-n${2 * most}`,
    '-n4 -c2',
    '--ntasks-per-node=1 -c2',
  ],
  [hasGpus ? 3 : 0, ...GPUS],
  [1, '--mem=200', '--mem-per-cpu=10', '--hint=nomultithread', '-O', '-J outer'],
];

const options = (hasGpus, most, isInJob) => [
  [isInJob ? 3 : 9, '-N2', '-N2', '-N3', '--nodes 2', '-N2-3'],
  [isInJob ? 3 : 5, '-n2', '-n3', '-n4', `-n${most + 1}`, `--ntasks ${2 * most}`],
  [3, '--ntasks-per-node=1', '--ntasks-per-node=2', `--ntasks-per-n ${most}`],
  [2, '-c1', '-c2', '--cpus-per-task 2'],
  [hasGpus ? (isInJob ? 1 : 4) : 0, ...GPUS, '--gres=none', '--gpus-per-node=2 --gpu-bind=closest'],
  [3, '--exclusive', '--exact', '--overlap', '--whole', '-O', '--exclusive --exact'],
  [1, '-w n02', '-w n[01-02]', '-x n01', '-r1'],
  [
    2,
    '--mem=100',
    '--mem=0',
    '--mem-per-cpu=10',
    '--hint=nomultithread',
    '--threads-per-core=1',
    '-m block',
    '-m block:block',
    '-m cyclic',
    '--cpu-bind=none',
  ],
  [
    4,
    '-l',
    '-u',
    '-o out-%t-%s',
    '-o job-%j.%s -e err-%s',
    '-J named',
    '-E',
    '--export=NONE',
    '--export=ALL,A=b',
    '-D /tmp',
    '-t 5',
    '-Q',
    '--mpi=none',
    '--propagate=NONE',
    '-K0',
  ],
];

const VARIABLES = [
  [
    3,
    'SLURM_NTASKS=4',
    'SLURM_NTASKS_PER_NODE=2',
    'SLURM_CPUS_PER_TASK=2',
    'SRUN_CPUS_PER_TASK=2',
    'SLURM_TRES_PER_TASK=cpu=2',
    'SLURM_JOB_NAME=inherited',
    'SLURM_EXACT=1',
    'SLURM_EXCLUSIVE=',
    'SLURM_OVERCOMMIT=1',
    'SLURM_LABELIO=1',
    'SLURM_DISTRIBUTION=block',
    'SALLOC_GRES=gpu:1',
    'SALLOC_PARTITION=nowhere',
    'SLURM_MEM_PER_NODE=50',
    'SLURM_TIMELIMIT=7',
  ].map((entry, index) => (index ? `export ${entry}` : entry)),
];

/** Seeded lines for `compare`, on nodes that hold `most` ranks comfortably. */
export function randomLines({ count, seed, hasGpus, most }) {
  const ours = fc.constantFrom('--mapper cyclic', '--mapper block', '--mapper block --binder none');
  const line = (isInJob) =>
    fc.record({
      job: isInJob ? pick(jobs(hasGpus, most)) : fc.constant(undefined),
      before: pick(VARIABLES),
      options: pick(options(hasGpus, most, isInJob)),
      ours: fc.noBias(ours),
    });
  return fc.sample(fc.noBias(fc.oneof(line(false), line(true))), { numRuns: count, seed });
}
