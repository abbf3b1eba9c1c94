import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { hostsOf } from '../src/plan/plan.ts';
import { hostsReported, leadersOf, REPORT, SBATCH_WAIT, underSalloc, useCluster } from './helpers/cluster.js';
import { compile, describeWith, fileOf, folderOf, read, splaceJson } from './helpers/index.js';
import { MPICH_KIN } from './helpers/mpis.js';
import { installPlugins } from './helpers/plugins.js';

const planned = async (line) => hostsOf(await splaceJson(`plan ${line}`.split(' ')));

describeWith(
  'slurm',
  'spank',
  MPICH_KIN.name,
)('the SPANK plugin', () => {
  let [stack, line] = [];
  useCluster({
    async prepare(folder) {
      [stack, line] = [join(folder, 'plugstack.conf'), read(join(await installPlugins(), 'plugstack.conf'))];
      writeFileSync(stack, line);
    },
  });
  const report = () => fileOf('report', `#!/bin/sh\n${REPORT[2]}\n`);

  test('places a plain srun under salloc, with the true node mapping', async () => {
    const halo = compile(MPICH_KIN.cc, 'halo', 'examples/halo.c');
    const { stdout } = await underSalloc(
      '-w n[01-08] --ntasks-per-node=8',
      `srun --splace-pattern=stencil:4x4x4 ${halo} --ranks`,
    );
    const hosts = await planned('-w n[01-08] --pattern stencil:4x4x4');
    expect(stdout).toContain(
      hosts.map((host, rank) => `rank ${rank} host ${host} leader ${leadersOf(hosts)[rank]}\n`).join(''),
    );
    expect(stdout).toMatch(/correct, 96 of 288/);
  });

  test("under sbatch, takes the job's option unless the step has its own, and binds", async () => {
    const output = join(folderOf(), 'out');
    const steps = `srun ${report()} >${output}.1; srun --splace-pattern ring ${report()} >${output}.2; srun printenv CUDA_VISIBLE_DEVICES | sort -u >${output}.3`;
    await execa(SBATCH_WAIT, [
      '-w',
      'n[05-08]',
      '--ntasks-per-node=4',
      '--gres=gpu:4',
      '--splace-pattern=stencil:4x4',
      '-o',
      output,
      '--wrap',
      steps,
    ]);
    expect(hostsReported(read(`${output}.1`))).toEqual(await planned('-w n[05-08] --pattern stencil:4x4'));
    expect(hostsReported(read(`${output}.2`))).toEqual(await planned('-w n[05-08] -n 16 --pattern ring'));
    expect(read(`${output}.3`)).toBe('0\n1\n2\n3\n');
  });

  test('outside an allocation, hands over to splace run, with stdin and the exit code', async () => {
    const args = [
      '-w',
      'n[09-12]',
      '--ntasks-per-node=4',
      '--splace-pattern=stencil:4x4',
      'sh',
      '-c',
      `read word; ${REPORT[2]}; exit $word`,
    ];
    const { stdout, exitCode } = await execa('srun', args, { input: '3\n', reject: false });
    expect([hostsReported(stdout), exitCode]).toEqual([await planned('-w n[09-12] --pattern stencil:4x4'), 3]);
  });

  test("gives the tasks the shell's limit on open files, and bytes that are not UTF-8", async () => {
    const task = fileOf('task', '#!/bin/sh\necho $(ulimit -Sn) $(printf %s "$1$ODD" | od -An -tx1)\n');
    const line = `ulimit -Sn 512; ODD=$(printf '\\351') srun --splace-mapper=cyclic ${task} "$(printf '\\377')"`;
    expect((await underSalloc('-N2', line)).stdout).toBe('512 ff e9\n512 ff e9');
  });

  test('does nothing to an srun without its options', async () => {
    expect(await execa('srun', ['-N2', 'echo', 'ran'])).toMatchObject({ stdout: 'ran\nran', stderr: '' });
  });

  test.each([
    ['is missing', () => 'planner=/no/such', 'ring'],
    ['took too long', () => `planner=${fileOf('slow', '#!/bin/sh\nexec sleep 60')} timeout=1`, 'ring'],
    ['failed', () => line.split('.so ')[1], 'stencil:3x3'],
  ])('runs the job unplaced, with a warning, if the planner %s', async (reason, settings, pattern) => {
    writeFileSync(stack, `${line.split('.so ')[0]}.so ${settings()}\n`);
    const result = await underSalloc('-N2', `srun --splace-pattern=${pattern} echo ran`);
    writeFileSync(stack, line);
    expect(result).toMatchObject({
      stdout: 'ran\nran',
      stderr: expect.stringContaining(`the planner ${reason}; the job runs unplaced`),
    });
  });
});
