import { execa } from 'execa';
import { expect, test } from 'vitest';
import { judgeTrial } from '../../src/doctor/launch.ts';
import { useCluster } from '../helpers/cluster.js';
import { describeWith, folderOf } from '../helpers/index.js';
import { MPICH_KIN } from '../helpers/mpis.js';
import { TRUE_SIZE } from '../helpers/this-machine.js';

describeWith('slurm', MPICH_KIN.name)("doctor's placed step", () => {
  useCluster({ node: TRUE_SIZE });

  async function examine(before, mpicc = MPICH_KIN.cc) {
    const { stdout } = await execa('sh', ['-c', `${before} $SPLACE doctor --json --mpicc ${mpicc}`]);
    return JSON.parse(stdout)
      .findings.filter(({ topic }) => topic === 'launch')
      .map(({ status, found }) => `${status}: ${found}`);
  }
  const srunThat = (script) =>
    `PATH=${folderOf({ srun: `#!/bin/sh\ncase $* in *arbitrary*) ${script} ;; esac\nPATH=\${PATH#*:} exec srun "$@"` })}:$PATH`;

  test.each(['', 'salloc -Q -N2', 'salloc -Q -N3 -n3 -c2'])(
    'proves hosts, CPUs and shared memory after %j',
    async (before) => {
      expect(await examine(before)).toEqual([
        expect.stringMatching(/^ok: 4 ranks ran on their planned nodes/),
        expect.stringMatching(/^ok: each had its planned CPUs/),
        'ok: MPI knows which ranks share a node',
      ]);
    },
  );

  test('needs no MPI for the hosts and CPUs, and two nodes for anything', async () => {
    expect((await examine('', 'absent')).map((line) => line.split(':')[0])).toEqual(['ok', 'ok', 'option']);
    expect(await examine('salloc -Q -N1')).toEqual(['option: there is only one node']);
  });

  test('finds an srun that refuses it', async () => {
    expect(await examine(srunThat('echo "srun: error: not here" >&2; exit 1'))).toEqual([
      expect.stringMatching(/^gap: the test step was not placed: .*\(not here\)/),
    ]);
  });

  test('finds an srun that puts the ranks elsewhere', async () => {
    const sorting = 'sort $SLURM_HOSTFILE >$0.hosts; SLURM_HOSTFILE=$0.hosts';
    const [hosts, , sharing] = await examine(srunThat(sorting));
    expect([hosts, sharing]).toEqual([
      expect.stringMatching(/^gap: rank 1 ran on n\d+, and was planned for/),
      expect.stringMatching(/^gap: MPI puts rank 1 with rank 1/),
    ]);
  });
});

test.each([
  [{ cpus: '0-1' }, /rank 1 had CPUs 0-1, and was planned for 1/],
  [{ rank: 0 }, /called themselves 0, 0/],
])('a rank that reports %o is a gap', (change, found) => {
  const plan = { ranks: [0, 1].map((cpu) => ({ host: 'a', cpus: [cpu] })) };
  const [first, second] = [0, 1].map((rank) => ({ rank, host: 'a', cpus: `${rank}`, leader: 0 }));
  const findings = judgeTrial({ plan, ranks: [first, { ...second, ...change }], messages: [], exitCode: 0 });
  expect(findings.filter(({ status }) => status === 'gap')).toMatchObject([{ found: expect.stringMatching(found) }]);
});
