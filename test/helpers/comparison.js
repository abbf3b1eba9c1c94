// Runs one line under srun and under `splace run`, and lists how the two differ beyond what the manual allows.
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { execa } from 'execa';
import { DIFFERENCES } from '../../src/run/differences.ts';
import { groupBy } from '../../src/support/arrays.ts';
import { jobsSoFar, queue, SBATCH_WAIT } from './cluster.js';
import { compile, folderOf } from './index.js';

/** These differ between two runs of srun too. */
const FLEETING = /(_PORTS?|_PID|_TIME|_SLUID|^PMI_FD)$/;
let witness;

/**
 * A line has `options` and may have: `job`, the salloc or sbatch to run in; `before`, shell words in front of the
 * command; `args` and `code` for the tasks; and `ours`, options that only splace is given.
 */
export async function compare(line) {
  witness ??= compile('cc', 'witness', 'test/programs/witness.c');
  const folder = folderOf();
  const ours = line.ours ?? '--mapper cyclic';
  const expected = await observe(line, 'srun', folder);
  const found = await observe(line, `"$SPLACE" run ${ours}`, folder);
  // On other nodes the fuller ones may come elsewhere in the list, so the rest is compared on Slurm's own choice.
  const countsOf = (run) => byNode(run).map(({ length }) => length);
  const isShuffled =
    `${countsOf(expected)}` !== `${countsOf(found)}` && `${countsOf(expected).sort()}` === `${countsOf(found).sort()}`;
  if (isShuffled && `${hostsOf(expected)}` !== `${hostsOf(found)}` && !line.job && !ours.includes('--strategy'))
    return compare({ ...line, ours: `${ours} --strategy none` });
  // A quiet run does not say.
  const isQuiet = /-Q\b/.test(line.options);
  const isPlaced = isQuiet || /^splace: \d+ ranks? on/m.test(found.said);
  const isRefused = found.said.includes('refused the placed step');
  const isBound = isPlaced && !ours.includes('--binder none');
  const allowances = {
    ranks: isPlaced && !ours.includes('--mapper block'),
    nodes: `${hostsOf(expected)}` !== `${hostsOf(found)}`,
    cpus: isBound,
    gpus: isBound,
    variables: line.job === undefined && (!isPlaced || isRefused || isQuiet),
  };
  const allowed = Object.keys(allowances).filter((name) => allowances[name]);
  if (isRefused) found.outputs.stderr = [...new Set(found.outputs.stderr)];
  const differences = [
    ...differing('', overview(expected), overview(found)),
    ...(expected.tasks.length === found.tasks.length ? taskDifferences(expected, found, allowed) : []),
  ];
  return {
    differences: [...new Set(differences)],
    isPlaced: isPlaced && !isRefused,
    tasks: expected.tasks.length,
    said: found.said,
  };
}

async function observe({ job, before = '', options, args = '', code = 0 }, command, folder) {
  const [work, tasks] = ['work', 'tasks'].map((name) => join(folder, name));
  for (const path of [work, tasks]) {
    rmSync(path, { recursive: true, force: true });
    mkdirSync(path);
  }
  // With exec, nothing but the command itself can know what the shell's limits were.
  const script = `#!/bin/bash\nexec >../stdout 2>../stderr\n${before ? `${before};` : ''} exec ${command} ${options} ${witness} ${tasks} ${code} ${args}\n`;
  writeFileSync(join(folder, 'script'), script, { mode: 0o755 });
  for (const name of ['stdout', 'stderr']) writeFileSync(join(folder, name), 'the job did not start\n');
  const start = (job ?? '').replace(/^salloc/, 'salloc -Q').replace(/^sbatch/, `${SBATCH_WAIT} -o /dev/null`);
  const lastJob = await jobsSoFar();
  const { exitCode, timedOut } = await execa('sh', ['-c', `exec ${start} ../script`], {
    cwd: work,
    reject: false,
    stdio: 'ignore',
    timeout: 30_000,
  });
  if (timedOut) await execa('scancel', ['--me']);
  while ((await queue()).length > 0) await setTimeout(50);
  const anonymous = (id) => (Number(id) > lastJob ? 'JOB' : id);
  const text = (...path) => readFileSync(join(...path), 'latin1');
  const linesOf = (content) => content.split('\n').filter((row) => !row.startsWith('splace: '));
  const withoutJob = (row) => row.replace(/(?<=[Jj]ob(?: allocation |Id=| )|StepId=|job-)\d+/g, anonymous);
  const seen = readdirSync(tasks).map((name) => {
    const task = Object.fromEntries(
      text(tasks, name)
        .split('\0')
        .slice(0, -1)
        .map((record) => /^([^=]*)=(.*)$/s.exec(record).slice(1)),
    );
    for (const name of ['SLURM_JOB_ID', 'SLURM_JOBID']) task[name] = anonymous(task[name]);
    return task;
  });
  const streams = ['stdout', 'stderr'].map((name) => [name, text(folder, name)]);
  const files = readdirSync(work, { recursive: true })
    .filter((name) => statSync(join(work, name)).isFile())
    .map((name) => [`file ${withoutJob(name)}`, text(work, name)]);
  return {
    exitCode: timedOut ? 'still waiting' : exitCode,
    said: text(folder, 'stderr'),
    outputs: Object.fromEntries(
      [...streams, ...files].map(([name, content]) => [name, linesOf(content).map(withoutJob)]),
    ),
    tasks: seen.sort((a, b) => a.SLURMD_NODENAME.localeCompare(b.SLURMD_NODENAME) || a.SLURM_LOCALID - b.SLURM_LOCALID),
  };
}

const listIn = (text = '') => text.split(',').filter(Boolean);
const byNode = ({ tasks }) => [...groupBy(tasks, (task) => task.SLURMD_NODENAME).values()];
const hostsOf = (run) => byNode(run).map(([task]) => task.SLURMD_NODENAME);

function overview(run) {
  // srun reports failed tasks node by node, in as many lines as they take to arrive.
  const failures = /^srun: error: \w+: tasks? [\d,-]+: /;
  const outputs = Object.entries(run.outputs).map(([name, rows]) => [
    name,
    [
      ...rows.filter((row) => !failures.test(row)),
      ...new Set(rows.filter((row) => failures.test(row)).map((row) => row.replace(failures, ''))),
    ]
      .sort()
      .join('|'),
  ]);
  return {
    'exit code': run.exitCode,
    'tasks on each node': `${byNode(run).map(({ length }) => length)}`,
    ...Object.fromEntries(outputs),
  };
}

function taskDifferences(expected, found, allowed) {
  const isCompared = (name) => !FLEETING.test(name) && !allowed.some((id) => DIFFERENCES[id].variables.test(name));
  const compared = (task) =>
    Object.fromEntries(
      Object.entries(task).filter(([name]) => isCompared(name) && !allowed.includes(name.replace(/^the /, ''))),
    );
  const cpusOf = (task) => listIn(task['the cpus']);
  const visibleGpus = (task) => listIn(task.CUDA_VISIBLE_DEVICES);
  // A task that a cgroup confines to the GPUs it sees counts them from 0, and only the devices tell which they are.
  const heldGpus = (task) =>
    listIn(task['the gpus']).length === visibleGpus(task).length ? listIn(task['the gpus']) : visibleGpus(task);
  const resources = [
    ['cpus', cpusOf],
    ['gpus', visibleGpus, heldGpus],
  ];
  return [
    ...expected.tasks.flatMap((task, index) => differing('a task: ', compared(task), compared(found.tasks[index]))),
    ...resources.flatMap(([name, visible, held = visible]) =>
      sharesDiffer(name, byNode(expected), byNode(found), visible, held),
    ),
    ...found.tasks.flatMap((task) =>
      task.OMP_PLACES && task.OMP_NUM_THREADS > cpusOf(task).length ? 'a task has more threads than CPUs' : [],
    ),
  ];
}

/** Each task sees as many as under srun, or a part of them if tasks share theirs there. A node's tasks hold no more. */
function sharesDiffer(name, expectedNodes, foundNodes, visible, held) {
  const union = (tasks) => [...new Set(tasks.flatMap(held))].sort();
  const counts = (tasks) => tasks.map((task) => visible(task).length).sort();
  // Where Slurm binds nothing, a task shares its CPUs with other jobs too.
  const isUnbound = name === 'cpus' && expectedNodes.flat().every((task) => task.SLURM_CPU_BIND === undefined);
  const isShared = isUnbound || expectedNodes.some((tasks) => tasks.flatMap(held).length > union(tasks).length);
  return expectedNodes.flatMap((expected, node) => {
    const found = foundNodes[node] ?? [];
    const isPart = isShared && counts(found).every((count) => count > 0 && count <= Math.max(...counts(expected)));
    return [
      ...(isPart || `${counts(expected)}` === `${counts(found)}`
        ? []
        : [`the count of ${name} is ${counts(found)}, and under srun ${counts(expected)}`]),
      ...(union(found).length > union(expected).length
        ? [`a node's tasks hold ${name} ${union(found)}, and under srun ${union(expected)}`]
        : []),
    ];
  });
}

function differing(where, expected, found) {
  const names = [...new Set([...Object.keys(expected), ...Object.keys(found)])];
  return names
    .filter((name) => expected[name] !== found[name])
    .map(
      (name) => `${where}${name} is ${JSON.stringify(found[name])}, and under srun ${JSON.stringify(expected[name])}`,
    );
}
