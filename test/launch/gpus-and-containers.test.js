import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { orderGpus } from '../../src/launch/helper/gpu-order.ts';
import { hostsReported, REPORT, SBATCH_WAIT, underSalloc, useCluster } from '../helpers/cluster.js';
import { hwlocXml } from '../helpers/hwloc-xml.js';
import { compile, describeWith, fileOf, folderOf, read, splace, splaceJson } from '../helpers/index.js';
import { MPICH_KIN } from '../helpers/mpis.js';
import { APPTAINER } from '../helpers/requirements.js';

const printing = (text) => fileOf('print', `#!/bin/sh\necho "$SLURM_PROCID ${text}"\n`);
const byRank = ({ stdout }) =>
  stdout
    .split('\n')
    .sort()
    .map((line) => line.slice(2));
const run = (line, options) => splace(`run ${line}`, options);

test.each([
  [
    [[2], [0], [3], [1]],
    [2, 0, 3, 1],
  ],
  [
    [
      [2, 3],
      [0, 1],
    ],
    [2, 0, 3, 1],
  ],
  [
    [[0], [1], [1], [0], [1], [0]],
    [1, 0],
  ],
  [[[], []], []],
])('ranks with the GPUs %j see them as %j', (planned, order) => {
  expect(orderGpus(planned)).toEqual(order);
});

describeWith(
  'slurm',
  'spank',
  MPICH_KIN.name,
)('a job sees what it would under srun', () => {
  useCluster({
    prepare(folder) {
      const plugin = compile('cc', 'site.so', '-shared', '-fPIC', 'test/programs/site-plugin.c');
      writeFileSync(join(folder, 'plugstack.conf'), `required ${plugin}\n`);
    },
  });
  const list = () => printing('$CUDA_VISIBLE_DEVICES');

  describe('GPUs', () => {
    test('under local, entry SLURM_LOCALID of one list is the planned GPU', async () => {
      const job = `-w n[01-02] --ntasks-per-node 4 --gpus-per-node 4 --gpu-pattern stencil:2x4,weights=9:1 --node-topology ${fileOf('node.xml', hwlocXml())}`;
      const { ranks } = await splaceJson(`plan ${job}`.split(' '));
      const listOn = (node) =>
        ranks
          .filter(({ host }) => host === node)
          .map(({ gpus }) => gpus[0])
          .join();
      expect(ranks.map(({ host }) => listOn(host))).not.toContain('0,1,2,3');
      expect(byRank(await run(`${job} --gpu-visibility local ${list()}`))).toEqual(
        ranks.map(({ host }) => listOn(host)),
      );
    });

    test.each([
      ['local', '-n2 --gpus-per-task=1', [2, 2], /^$/],
      ['local', '-n2 --gres=gpu:4', [4, 4], /several GPUs/],
      ['local', '-n3 --gres=gpu:2', [2, 2, 2], /ranks share GPUs/],
      ['srun', '-n2 --gpus-per-task=2', [2, 2], /^$/],
      ['srun', '-n3 --gres=gpu:3', [3, 3, 3], /^$/],
      ['own', '-n2 --gres=gpu:2', [1, 1], /^$/],
    ])('under %s, %s shows %j', async (visibility, options, counts, note) => {
      const result = await run(`-N1 ${options} --gpu-visibility ${visibility} ${list()}`);
      expect(byRank(result).map((seen) => seen.split(',').length)).toEqual(counts);
      expect(result.stderr.match(/.*SLURM_LOCALID.*/)?.[0] ?? '').toMatch(note);
    });

    test.each([
      ['--gres=gpu:2 true', 1],
      ['--gres=gpu:2 false', 2],
      ['--gpus-per-task=1 false', 0],
    ])('by default, %s names the flag %i times', async (rest, times) => {
      expect((await run(`-N1 -n2 ${rest}`)).stderr.split('--gpu-visibility local').length - 1).toBe(times);
    });

    test("a script's own list is left as srun leaves it", async () => {
      const show = printing('$CUDA_VISIBLE_DEVICES $HIP_VISIBLE_DEVICES');
      const script = `export HIP_VISIBLE_DEVICES=1,0; srun ${show} | sort; $SPLACE run --gpu-visibility srun ${show} | sort`;
      expect((await underSalloc('-N1 -n2 --gres=gpu:2', script)).stdout).toBe(
        '0 0,1 1,0\n1 0,1 1,0\n0 0,1 1,0\n1 0,1 1,0',
      );
    });
  });

  describe('containers', () => {
    const INTERLEAVED = ['n01', 'n02', 'n01', 'n02'];
    const JOB = '-w n[01-02] --ntasks-per-node=2 --mapper cyclic';

    test('one that has the helper is placed and bound, and MPI knows its nodes', async () => {
      const halo = compile(MPICH_KIN.cc, 'halo', 'examples/halo.c');
      const { stdout, stderr } = await run(
        `${JOB} --container-image x --mpi=pmi2 --gres=gpu:2 --show-binding ${halo} --ranks`,
      );
      expect(stdout).toContain(
        INTERLEAVED.map((host, rank) => `rank ${rank} host ${host} leader ${rank % 2}\n`).join(''),
      );
      expect(stderr).toMatch(/rank 2 host n01 cpus \S+ gpus 1 /);
    });

    describeWith('apptainer', 'mpich')('Apptainer', () => {
      test('runs placed and bound, and MPI inside knows its nodes', async () => {
        const halo = compile('mpicc.mpich', 'halo', 'examples/halo.c');
        const image = folderOf(
          Object.fromEntries(['etc', 'tmp', 'proc', 'sys', 'dev', 'var/tmp'].map((name) => [`${name}/.keep`, ''])),
        );
        const binds = '/usr,/etc/alternatives,/usr/bin:/bin,/usr/lib:/lib,/usr/lib64:/lib64';
        const inside = ['sh', '-c', `echo "gpu $SLURM_PROCID $CUDA_VISIBLE_DEVICES"; exec ${halo} --ranks`];
        // Ranks in different user namespaces may not open each other's /proc.
        const env = { UCX_TLS: 'self,sysv' };
        const { stdout } = await splace(
          [
            ...`run ${JOB} --mpi=pmi2 --gres=gpu:2 ${APPTAINER} -s exec --no-home -B ${binds} ${image}`.split(' '),
            ...inside,
          ],
          { env },
        );
        expect(stdout).toContain(
          INTERLEAVED.map((host, rank) => `rank ${rank} host ${host} leader ${rank % 2}\n`).join(''),
        );
        expect(stdout.match(/^gpu.*/gm).sort()).toEqual(['gpu 0 0', 'gpu 1 0', 'gpu 2 1', 'gpu 3 1']);
      });
    });

    test("one that lacks it is placed, and has srun's variables and GPUs", async () => {
      const env = { SPLACE_CACHE_DIR: folderOf() };
      const hide = `--site-hide ${env.SPLACE_CACHE_DIR} --gpus-per-task=1`;
      const { stdout, stderr, exitCode } = await splace(
        [
          'run',
          ...`${JOB} ${hide}`.split(' '),
          'sh',
          '-c',
          `${REPORT[2]}; echo "seen $SLURM_HOSTFILE$SLURM_JOB_NAME $CUDA_VISIBLE_DEVICES"`,
        ],
        { env },
      );
      expect([hostsReported(stdout), exitCode]).toEqual([INTERLEAVED, 0]);
      expect(stdout.match(/^seen.*/gm)).toEqual(new Array(4).fill(expect.stringMatching(/^seen sh \d$/)));
      expect(stderr.match(/placed but not bound/g)).toHaveLength(1);
    });
  });

  test.each([
    [
      'opens device SLURM_LOCALID',
      '-N1 --ntasks-per-node=4 --gres=gpu:4',
      `srun bash -c 'IFS=, read -ra seen <<<"$CUDA_VISIBLE_DEVICES"; echo "$SLURM_PROCID opens \${seen[SLURM_LOCALID]}"'`,
    ],
    [
      'has one GPU for each task',
      '-N1 -n2 --gpus-per-task=1',
      `srun sh -c 'echo $CUDA_VISIBLE_DEVICES | tr , "\\n" | wc -l'`,
    ],
    [
      'calls rank 0 on the first host',
      '-w n[01-08] --ntasks-per-node=2',
      `srun sh -c '[ $SLURM_PROCID != 0 ] || hostname'`,
    ],
    ['runs where the cache is hidden', '-N2', 'srun --site-hide="$XDG_CACHE_HOME" echo trained'],
  ])('a script that %s prints the same once it is converted', async (_, size, line) => {
    const cwd = folderOf({ 'job.sbatch': `#!/bin/bash\n#SBATCH ${size}\n${line}\n` });
    writeFileSync(
      join(cwd, 'converted'),
      (await splace('batch --pattern recursive-doubling job.sbatch', { cwd })).stdout,
    );
    const printed = async (script) => {
      await execa(SBATCH_WAIT, ['-o', 'out', '-e', 'err', script], { cwd });
      return read(join(cwd, 'out')).split('\n').sort();
    };
    expect(await printed('job.sbatch')).toEqual(await printed('converted'));
    expect(read(join(cwd, 'err'))).toMatch(/^splace: \d+ ranks on/m);
  });
});
