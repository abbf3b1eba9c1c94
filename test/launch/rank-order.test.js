import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { isCrayMpi } from '../../src/mpi/cray-rank-order.ts';
import { hostsOf } from '../../src/plan/plan.ts';
import { hostsReported, useCluster } from '../helpers/cluster.js';
import { compile, describeWith, fileOf, folderOf, read, splace, splaceJson } from '../helpers/index.js';

const JOB = '-w n[04-07] --ntasks-per-node=4 --pattern stencil:4x4'.split(' ');

test('plan --rank-order lists the ranks of each node, in the order of the nodes', async () => {
  const file = join(folderOf(), 'MPICH_RANK_ORDER');
  const hosts = hostsOf(
    await splaceJson(['plan', '-w', 'n10,n9,n2', '-n', '8', '--mapper=cyclic', '--rank-order', file]),
  );
  expect(hosts.slice(0, 3)).toEqual(['n2', 'n9', 'n10']);
  expect(read(file)).toBe('0,3,6\n1,4,7\n2,5\n');
});

test.each([
  ['libmpi_cray.so.12', '/opt/cray/pe/lib64', true],
  ['libmpi_gnu_123.so.12', '/opt/cray/pe/lib64', true],
  ['libmpi.so.12', '/opt/cray/pe/mpich/8.1.28/ofi/gnu/12.3/lib-abi-mpich', true],
  ['libmpi.so.12', '/usr/lib/mpich', false],
  ['libmpi_cxx.so.40', '/usr/lib', false],
])("whether %s in %s is Cray's MPI", (name, folder, isCray) => {
  expect(isCrayMpi({ name, path: join(folder, name) })).toBe(isCray);
});

describeWith('slurm')("a program with a stand-in for Cray's MPI", () => {
  useCluster();
  let program;
  beforeAll(() => {
    const source = 'test/programs/cray-stand-in.c';
    const library = compile(
      'cc',
      'libmpi_cray.so.12',
      '-DLIBRARY',
      '-shared',
      '-fPIC',
      '-Wl,-soname,libmpi_cray.so.12',
      source,
    );
    program = compile('cc', 'app', source, library, `-Wl,-rpath,${dirname(library)}`);
  });
  const IN_BLOCKS = ['n04', 'n05', 'n06', 'n07'].flatMap((host) => Array(4).fill(host));
  const tasksIn = (stdout) => hostsReported(stdout.replace(/^\d.*/gm, '').replace(/task (\d+) on/g, '$1'));
  const planned = async () => hostsOf(await splaceJson(['plan', ...JOB]));

  test('starts in blocks and gets its planned ranks from the file, with nothing preloaded', async () => {
    const hosts = await planned();
    expect(hosts).not.toEqual(IN_BLOCKS);
    const { stdout } = await splace(['run', ...JOB, '--export=NONE', program]);
    expect([hostsReported(stdout), tasksIn(stdout)]).toEqual([hosts, IN_BLOCKS]);
    const { apply, processes } = JSON.parse((await splace(['run', '--dry-run', '--json', ...JOB, program])).stdout);
    expect([apply, processes[0].argv.join(' ').includes('LD_PRELOAD')]).toEqual(['rank-order', false]);
  });

  test('is bound by its MPI rank, and not by the number of its task', async () => {
    const { stderr } = await splace(['run', ...JOB, '--show-binding', program]);
    const bound = [...stderr.matchAll(/rank (\d+) host (\w+)/g)].sort(([, a], [, b]) => a - b);
    expect(bound.map(([, , host]) => host)).toEqual(await planned());
  });

  test('needs --apply rank-order behind a wrapper', async () => {
    const { stdout } = await splace(['run', ...JOB, '--apply=rank-order', 'sh', '-c', program]);
    expect([hostsReported(stdout), tasksIn(stdout)]).toEqual([await planned(), IN_BLOCKS]);
  });

  test.each(['the environment', '--export'])("keeps the user's own order from %s", async (where) => {
    const own = {
      MPICH_RANK_REORDER_METHOD: '3',
      MPICH_RANK_REORDER_FILE: fileOf('order', `${[...Array(16).keys()].reverse()}\n`),
    };
    const exported = `--export=ALL,${Object.entries(own).map((pair) => pair.join('='))}`;
    const { stdout, stderr } = await (where === '--export'
      ? splace(['run', ...JOB, exported, program])
      : splace(['run', ...JOB, program], { env: own }));
    expect(hostsReported(stdout)).toEqual(IN_BLOCKS.toReversed());
    expect(stderr).toContain("MPICH_RANK_REORDER_METHOD is set; Cray's MPI keeps that order");
  });
});
