import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { convertScript } from '../../src/batch/convert.ts';
import { defineLauncher } from '../../src/batch/launcher-variable.ts';
import { hostsOf } from '../../src/plan/plan.ts';
import { hostsReported, queue, REPORT, SBATCH_WAIT, useCluster } from '../helpers/cluster.js';
import { describeWith, fileOf, folderOf, read, splace, splaceJson } from '../helpers/index.js';

const LAUNCHER = { splace: ['node', 'run.js'], flags: ['--pattern=ring'] };
const convert = (text) => convertScript({ name: 'job', stored: Buffer.from(text, 'latin1') }, [], LAUNCHER);
const PREFIX = /(ba)?sh -c "\$splace_run" /g;
const undo = (script) =>
  script
    .toString('latin1')
    .replace(`\n${defineLauncher(LAUNCHER)}`, '')
    .replace(PREFIX, '');
const marked = (line) =>
  convert(`#!/bin/bash\n${line}\n`)
    .script.toString()
    .split(defineLauncher(LAUNCHER))
    .at(-1)
    .replace(PREFIX, '@')
    .replace('#!/bin/bash\n', '')
    .trim();

test.each([
  '@srun ./a',
  'A=1 @srun -n "$N" -m $HOW ./a \\\n  b >out &',
  'if true; then time @srun a | sort; fi',
  'for i in 1 2; do exec @/usr/bin/srun a; done',
  'x=$(@srun a) && timeout 5 env B=2 @srun b',
  'go() { @srun "$@"; }',
  'echo "srun is next" # srun a\ncommand -v srun\n./srun-log',
])('%j is converted at each @', (line) => {
  expect(marked(line.replaceAll('@s', 's').replace('@/', '/'))).toBe(line);
});

test.each([
  ['srun -m cyclic a', /job:2: .*distribution cyclic/],
  ['srun --multi-prog f', /multi-prog/],
  ['srun -n1 a : -n2 b', /heterogeneous/],
  ['cat <<E >f\nsrun a\nE', /job:3: .*here-document/],
  ['ssh login "srun a"', /ssh runs it/],
  ['ls | xargs srun a', /xargs runs it/],
  ['srun() { :; }\nsrun a', /its own srun/],
])('%j is left alone, and listed', (line, reason) => {
  expect([marked(line), convert(`#!/bin/bash\n${line}\n`).left]).toEqual([line, [expect.stringMatching(reason)]]);
});

test('every other byte stays, and the directives stay above the first command', () => {
  const text = '#!/bin/sh\n# caf\xe9\n#SBATCH -N 2\n\n# go\n\tsrun  a\t# \xff';
  const { script } = convert(text);
  expect(undo(script)).toBe(text);
  expect(script.indexOf('splace_run=')).toBeGreaterThan(script.indexOf('#SBATCH'));
  expect(() => convert(script.toString('latin1'))).toThrow(/converted already/);
  expect(() => convert('#!/usr/bin/env python3\n')).toThrow(/only shell scripts/);
});

describeWith('corpus')("other people's scripts", () => {
  test('all convert to shell that is as valid as before, with their ordinary lines placed', async () => {
    const folder = join(process.env.SPLACE_CORPUS, 'public/job-scripts');
    const placed = {};
    for (const name of readdirSync(folder)) {
      const original = read(join(folder, name));
      expect(undo(convert(original).script)).toBe(original);
      // Placeholders such as <application> are not shell in the originals either.
      const filledIn = convert(original.replace(/<(\w+)>/g, '$1'));
      expect(await execa('bash', ['-n'], { input: filledIn.script, reject: false })).toMatchObject({ exitCode: 0 });
      expect(convert(original).placed).toBe(filledIn.placed);
      placed[name.split('.')[0]] = filledIn.placed;
    }
    expect(placed).toEqual({
      'archer2-hetjob': 0,
      'archer2-hybrid': 1,
      'archer2-mpi': 1,
      'cscs-gh200': 1,
      'frontier-srun-lines': 13,
      'lumi-gpu-map-cpu': 1,
      'perlmutter-gpu': 1,
    });
  });
});

describeWith('slurm')('under sbatch', () => {
  useCluster();
  const JOB = '-w n[05-08] -N4 --ntasks-per-node 4 --pattern stencil:4x4'.split(' ');
  const planned = async () => hostsOf(await splaceJson(['plan', ...JOB]));

  /** Submits through splace, and returns the job's output when it has ended. */
  async function submit(args, cwd = folderOf()) {
    const { stdout, stderr } = await splace(['batch', '--submit', '-o', 'out', '--open-mode=append', ...args], { cwd });
    expect(stdout, stderr).toMatch(/^Submitted batch job \d+$/);
    await expect.poll(queue, { timeout: 60_000 }).toEqual([]);
    return read(join(cwd, 'out'));
  }

  test('a generated script runs placed, with nothing exported', async () => {
    expect(hostsReported(await submit([...JOB, `--export=PATH,SLURM_CONF,XDG_CACHE_HOME`, ...REPORT]))).toEqual(
      await planned(),
    );
  });

  test("the route service's address is not taken for a path", async () => {
    const { stdout } = await splace(['batch', ...JOB, '--topology', 'unix:/nonexistent/socket', 'hostname']);
    expect(stdout).toContain(' --topology=unix:/nonexistent/socket ');
  });

  test('a converted script runs placed, and a step that the pattern does not fit still runs', async () => {
    const script = fileOf(
      'job',
      `#!/bin/sh\n#SBATCH -N4 --ntasks-per-node=4 -w n[05-08]\nset -eu\nsrun -N2 -n2 echo small\nsrun sh -c '${REPORT[2]}'\n`,
    );
    const output = await submit(['--pattern', 'stencil:4x4', script]);
    expect([hostsReported(output), output.match(/^small$/gm)]).toEqual([await planned(), ['small', 'small']]);
  });

  test("the user's text stays text", async () => {
    const texts = ['a b', `it's "so"`, '$(touch x) `touch x` \\ #', 'two\n#SBATCH --nodes=9\nlines', ''];
    const cwd = folderOf({ "it's $(x).csv": '0,0,0\n' });
    const program = ['sh', '-c', 'squeue -h -o "[%k]"; printf "<%s>" "$@"', 'sh', ...texts];
    const output = await submit(
      ['-Q', '--comment', texts[1] + texts[2], '--pattern', "it's $(x).csv", ...program],
      cwd,
    );
    expect([output, readdirSync(cwd).sort()]).toEqual([
      `[${texts[1]}${texts[2]}]\n${texts.map((text) => `<${text}>`).join('')}`,
      ["it's $(x).csv", 'out'],
    ]);
    expect(await splace(['batch', '--comment', texts[3], 'true'])).toMatchObject({ exitCode: 2, stdout: '' });
  });

  test('arrays and dependencies work', async () => {
    const { stdout: first } = await splace(['batch', '--submit', '--parsable', '-o', '/dev/null', 'true']);
    const output = await submit([
      '-Q',
      '--array=3-4',
      `--dependency=afterok:${first}`,
      'printenv',
      'SLURM_ARRAY_TASK_ID',
    ]);
    expect(output.split('\n').sort()).toEqual(['', '3', '4']);
  });

  test('where splace cannot start, the script falls back to plain srun', async () => {
    const { stdout: script } = await splace(['batch', '-N2', '-o', 'out', 'echo', 'ran']);
    const cwd = folderOf();
    await execa(SBATCH_WAIT, { cwd, input: script.replaceAll('run --help', 'no-such-command') });
    expect(read(join(cwd, 'out'))).toMatch(/cannot start here.*\nran\nran\n$/);
  });

  test('the request expires by itself, unless the nodes are pinned', async () => {
    const directives = async (line) =>
      (await splace(`batch ${line} true`)).stdout.match(/^#SBATCH --(switches|nodelist).*/gm);
    expect(await directives('-N6')).toEqual(['#SBATCH --switches=2@5:00']);
    expect(await directives('-N6 --pin --strategy compact')).toEqual(['#SBATCH --nodelist=n[01-06]']);
    expect([await directives('-N6 --strategy none'), await directives('-N6 --switches=3')]).toEqual([
      null,
      ['#SBATCH --switches=3'],
    ]);
  });
});
