import { expect, test } from 'vitest';
import { parseCommandLine, wordsOf } from '../../src/slurm/command-line.ts';
import { withInputVariables } from '../../src/slurm/input-variables.ts';
import { readJobDetails } from '../../src/slurm/job-details.ts';
import { sallocVariables, sallocWords } from '../../src/slurm/salloc-line.ts';

const optionsOf = (text, env, release) =>
  withInputVariables(parseCommandLine(text.split(' '), []).options, env, release);

test.each([
  [
    '-N2',
    { SLURM_DEPENDENCY: 'afterok:7', SLURM_JOB_NAME: 'mine' },
    22.05,
    '--dependency=afterok:7 --job-name=mine -N2',
  ],
  ['-N2 -l', { SRUN_SEGMENT_SIZE: '2' }, 26.05, '--segment=2 -N2 --job-name=app'],
  ['-N2', { SRUN_SEGMENT_SIZE: '2', SLURM_CPUS_PER_TASK: '3' }, 22.05, '-N2 --job-name=app'],
  ['-N2', { SRUN_CPUS_PER_TASK: '2', SLURM_CPUS_PER_TASK: '3' }, 24.11, '--cpus-per-task=3 -N2 --job-name=app'],
  [
    '--mem=1G',
    { SLURM_MEM_PER_CPU: '5', SLURM_OVERCOMMIT: '0', SLURM_SPREAD_JOB: '' },
    24.11,
    '--spread-job --mem=1G --job-name=app',
  ],
])('%s with %j on %d asks salloc for %s', (text, env, release, words) => {
  expect(sallocWords(optionsOf(text, env, release), './app').join(' ')).toBe(words);
});

test("salloc's own variables are hidden from it, since srun does not read them", () => {
  expect(sallocVariables({ SALLOC_PARTITION: 'p', SLURM_REQ_SWITCH: '1' })).toMatchObject({
    SALLOC_PARTITION: undefined,
    SALLOC_REQ_SWITCH: '1',
  });
});

test.each([
  '--treewidth 4',
  '--cluster=x',
  '--async --parsable',
  '--ignore-signals INT',
  '--container-type oci',
  '--mem-update 1@2',
])('%s is parsed as srun parses it', (text) => {
  const { options, command } = parseCommandLine(`${text} app`.split(' '), []);
  expect([wordsOf(options).join(' '), options.every(({ isKnown }) => isKnown), command]).toEqual([text, true, ['app']]);
});

test("an array's own task is told from the others, and GPUs of several types are joined", () => {
  const job = (id, node, gres) =>
    `JobId=${id} ArrayJobId=5\n   JobState=RUNNING Reason=None\n   Partition=p AllocNode:Sid=a:1\n     Nodes=${node} CPU_IDs=0-1,4 Mem=0 GRES=${gres}\n`;
  const { nodes } = readJobDetails(
    job(6, 'a', '') + job(5, 'b', 'gpu:a100:2(IDX:2-3),gpu:t4:1(IDX:0),nic:1(IDX:1)'),
    '5',
  );
  expect([...nodes]).toEqual([['b', { cpuIds: [0, 1, 4], gpus: [0, 2, 3] }]]);
});
