import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { convertScript } from '../../src/batch/convert.ts';
import { AROUND_SOURCE, defineLauncher, FUNCTION_CHECK, OPTIONAL_LAUNCHER } from '../../src/batch/launcher-variable.ts';
import { hostsOf } from '../../src/plan/plan.ts';
import { hostsReported, queue, REPORT, SBATCH_WAIT, useCluster } from '../helpers/cluster.js';
import { describeWith, fileOf, folderOf, read, splace, splaceJson } from '../helpers/index.js';

const LAUNCHER = { splace: ['node', 'run.js'], flags: ['--pattern=ring'] };
const convert = (text) => convertScript({ name: 'job', stored: Buffer.from(text, 'latin1') }, [], LAUNCHER);
const DEFINITION = `\n${defineLauncher(LAUNCHER)}${FUNCTION_CHECK}`;
const undo = (script, mark = '') =>
  script
    .toString('latin1')
    .replace(DEFINITION, '')
    .replaceAll(OPTIONAL_LAUNCHER, mark)
    .replace(new RegExp(`\\${AROUND_SOURCE.before}((?:source|\\.) .*?)${AROUND_SOURCE.after}`, 'g'), '$1');
const marked = (line) =>
  undo(convert(`#!/bin/bash\n${line}\n`).script, '@')
    .replace('#!/bin/bash\n', '')
    .trim();

test.each([
  '@srun ./a',
  'A=1 @srun -n "$N" -m $HOW ./a \\\n  b >out &',
  'if true; then time @srun a | sort; fi',
  'for i in 1 2; do exec @/usr/bin/srun a; done',
  'x=$(@srun a) && timeout 5 env B=2 @srun b',
  'go() { @srun "$@"; }',
  '@srun --container-image ./a.sqsh --gpu 1 -$X a',
  'env -u A timeout -s KILL "$T" nice -n 5 stdbuf -oL @srun a',
  'command -v srun >/dev/null 2>&1 || echo "no srun" >&2',
  'echo "srun is next" # srun a\ncommand -v srun\n./srun-log',
])('%j is converted at each @', (line) => {
  const original = line.replaceAll('@s', 's').replace('@/', '/');
  expect([marked(original), convert(original).left]).toEqual([line, []]);
});

test.each([
  ['srun -m cyclic a', /job:2: .*distribution cyclic/],
  ['srun --multi-prog f', /multi-prog/],
  ['srun -n1 a : -n2 b', /heterogeneous/],
  ['cat <<E >f\nsrun a\nE', /job:3: .*here-document/],
  ['ssh login "srun a"', /ssh runs it/],
  ['ls | xargs srun a', /xargs runs it/],
  ['srun() { :; }\nsrun a', /its own srun/],
  ['/opt/x/srun a', /not be the srun on PATH/],
  ['exec -a name srun a', /exec runs it/],
  ['nice() { :; }\nnice srun a', /job:3: .*nice runs it/],
  ['$LAUNCH a', /\$LAUNCH may hold/],
  ['. "$SITE/env"', /sourced file \$SITE\/env/],
  ['printf "cd x\\nsrun a" >f', /output that may be run/],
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

test.each(['env -S bash -l', 'env -Sbash', 'env -iS A="b c" -u X /bin/sh -e', 'env --split-string=zsh'])(
  'a script for %s is converted',
  (line) => {
    expect(convert(`#!/usr/bin/${line}\nsrun a\n`).placed).toBe(1);
    expect(() => convert(`#!/usr/bin/${line.replace(/(ba|z)?sh/, 'python3')}\n`)).toThrow(/this is for python3/);
  },
);

test('a sourced file is read for srun', () => {
  const left = (text) => convert(`. ${fileOf('env', text)}\nsrun a\n`).left;
  expect(left('A=1\n')).toEqual([]);
  expect(left('. other\n')).toEqual([expect.stringMatching(/job:1: .*may hold/)]);
  expect(left('alias srun="srun -l"\n')[1]).toMatch(/job:2: .*env defines its own srun/);
});

test('only a converted script asks for the GPUs that srun shows, unless the user chose', async () => {
  const script = fileOf('job.sbatch', '#!/bin/sh\nsrun a\n');
  const asked = async (...args) => [
    ...new Set((await splace(['batch', '--strategy=none', ...args])).stdout.match(/(?<=--gpu-visibility=)\w+/g)),
  ];
  expect(await Promise.all([asked(script), asked('--gpu-visibility=all', script), asked('true')])).toEqual([
    ['srun'],
    ['all'],
    [],
  ]);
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
