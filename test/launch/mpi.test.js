import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, expect, test } from 'vitest';
import { inspectProgram } from '../../src/mpi/library.ts';
import { pmiMapping } from '../../src/mpi/pmi-mapping.ts';
import { hostsOf } from '../../src/plan/plan.ts';
import { hostsReported, leadersOf, slurmRelease, underSalloc, useCluster } from '../helpers/cluster.js';
import { BIN, compile, describeWith, fileOf, folderOf, splace, splaceJson } from '../helpers/index.js';
import { OPEN_MPI_ENV, zipper } from '../helpers/mpi.js';
import { MPICH_KIN } from '../helpers/mpis.js';

const CUBE = '--ntasks-per-node 8 --pattern stencil:4x4x4';
const SQUARE = '--ntasks-per-node 4 --pattern stencil:2x4,weights=3:1';
const run = (line, options) => splace(`run ${line}`, options);
const planned = async (options) => hostsOf(await splaceJson(`plan ${options}`.split(' ')));

function expectPlaced(stdout, hosts, shown = hosts) {
  const rows = [...stdout.matchAll(/^rank \d+ host (\S+) leader (\d+)$/gm)];
  expect(rows.map((row) => row[1])).toEqual(shown);
  expect(rows.map((row) => Number(row[2]))).toEqual(leadersOf(hosts));
  expect(stdout).toMatch(/correct/);
}

describeWith('slurm', MPICH_KIN.name)(`a program of ${MPICH_KIN.name} on the cluster`, () => {
  useCluster();
  let halo;
  beforeAll(() => {
    halo = compile(MPICH_KIN.cc, 'halo', 'examples/halo.c');
  });

  test("crosses nodes 128 times under Slurm's default", async () => {
    expect((await execa('srun', ['--mpi=pmi2', '-N8', '--ntasks-per-node=8', halo])).stdout).toMatch(/ 128 of 288 /);
  });

  test('would believe each rank alone under a plain hostfile, before Slurm 24.05', async () => {
    const line = `SLURM_HOSTFILE=${fileOf('hosts', 'n01\nn02\nn01\nn02\n')} srun --mpi=pmi2 -m arbitrary -n4 ${halo}`;
    const { stdout } = await underSalloc('-w n[01-02] --exclusive', line);
    expect(stdout).toMatch(slurmRelease() < 24 ? / 8 of 8 / : / 4 of 8 /);
  });

  test('is relayed behind a wrapper, where a setting names the MPI', async () => {
    const wrapper = fileOf('wrap', `#!/bin/sh\n${halo} --ranks 2x4x1\n`);
    const hosts = await planned(`-w n[01-02] ${SQUARE}`);
    expectPlaced((await run(`-N2 ${SQUARE} ${wrapper}`, { env: { SPLACE_MPI: MPICH_KIN.name } })).stdout, hosts);
    expectPlaced((await run(`-N2 --mpi=pmi2 ${SQUARE} ${wrapper}`)).stdout, hosts);
  });

  test('finds its nodes by name when the mapping is too long to send', async ({ skip }) => {
    skip((await inspectProgram(halo, process.env)).protocol !== 'pmi1', 'only a client of PMI-1 can');
    const { stdout: json } = await run(`--dry-run --json -w n[01-02] -n 260 -O --pattern ${zipper(260)} ${halo}`);
    const { apply, processes } = JSON.parse(json);
    const [{ argv }] = processes;
    const helper = argv.slice(
      argv.findIndex((word) => word.includes('splace-rank')),
      -1,
    );
    expect([apply, helper[2]]).toEqual(['launcher', '--mapping=unknown']);
    // 260 MPI ranks are too many for a small machine, so the same words start a small job.
    const hosts = ['n02', 'n01', 'n01', 'n02'];
    const step = ['srun', '--mpi=pmi2', '-m', 'arbitrary', '-w', hosts.join(), '-n4', ...helper, halo, '--ranks'];
    expectPlaced((await execa('salloc', ['-w', 'n[01-02]', '--exclusive', ...step])).stdout, hosts);
  });

  test('stays in blocks under --apply nodes', async () => {
    const { stdout, stderr } = await run(`-w n04,n05 --apply nodes ${SQUARE} ${halo} --ranks`);
    expectPlaced(
      stdout,
      ['n04', 'n05'].flatMap((host) => new Array(4).fill(host)),
    );
    expect(stderr).toMatch(/mapper node-order/);
  });

  test.each([
    ['without a compiler', '', { SPLACE_CC: 'no-such-cc' }, /no C compiler/],
    ['with --bcast', '--bcast=BCAST ', {}, /--bcast/],
    ['where the nodes cannot run the helper', '', { SPLACE_CC: 'FOREIGN' }, /nodes cannot run/],
    ['with a cyclic distribution', '-m cyclic ', {}, /cyclic/],
  ])('runs as one plain job %s', async (_, option, env, reason) => {
    const foreign = fileOf('cc', '#!/bin/sh\nwhile [ "$1" != -o ]; do shift; done\nprintf "\\177ELF" >"$2"\n');
    const words = option.replace('BCAST', `${join(folderOf(), 'halo')} -w n01 -n8 -N1 --ntasks-per-node=8`);
    const { stdout, stderr } = await run(`-N2 ${SQUARE} ${words}${halo}`, {
      env: { SPLACE_CC: env.SPLACE_CC?.replace('FOREIGN', foreign) },
    });
    expect(stdout).toMatch(/^halo 2x2x2: correct[^\n]*$/);
    expect(stderr.match(/^splace.*/gm)).toEqual([expect.stringMatching(reason)]);
  });

  test('runs placed through mpiexec inside an allocation', async () => {
    const options = `--topology ${fileOf('t.conf', 'SwitchName=a Nodes=n01,n03\nSwitchName=b Nodes=n02,n04\nSwitchName=t Switches=a,b')} --ntasks-per-node 4 --pattern stencil:4x4`;
    const { stdout } = await underSalloc(
      '-w n[01-04] --exclusive',
      `$SPLACE run --launcher mpiexec ${options} ${halo} --ranks 4x4x1`,
    );
    expectPlaced(stdout, await planned(`-w n[01-04] ${options}`));
  });

  test.each(['local', 'mpiexec'])(
    'sees the planned nodes on one machine, through the %s launcher',
    async (launcher) => {
      const { stdout } = await execa('in-cluster', [
        BIN,
        ...`run --launcher ${launcher} -N2 ${SQUARE} ${halo} --ranks 2x4x1`.split(' '),
      ]);
      expectPlaced(stdout, await planned(`-N2 ${SQUARE}`), new Array(8).fill('login'));
    },
  );
});

describeWith(
  'slurm',
  'pmi2',
  'compiler',
)('a PMI-2 client on a cluster whose default is pmi2', () => {
  useCluster({ conf: 'MpiDefault=pmi2' });
  let client;
  beforeAll(() => {
    client = compile('cc', 'client', 'test/programs/pmi2-client.c', '-lpmi2');
  });

  test('gets the true mapping', async () => {
    const { stdout } = await run(`-N8 ${CUBE} ${client}`);
    const hosts = await planned(`-w n[01-08] ${CUBE}`);
    expect(hostsReported(stdout)).toEqual(hosts);
    expect(stdout).toContain(`map ${pmiMapping(hosts)}\n`.trim());
  });

  test('gets the longest mapping that fits', async () => {
    const { stdout } = await run(`-N2 -n252 -O --pattern ${zipper(252)} ${client}`);
    expect(/^map (.*)/m.exec(stdout)[1]).toBe(pmiMapping([...'ab'.repeat(126)]));
  });

  test('is placed in blocks when the mapping is too long, and says so', async () => {
    const line = `-N2 -n260 -O --pattern ${zipper(260)} ${client}`;
    const { stdout, stderr } = await run(line);
    expect(stderr).toMatch(/too long for PMI-2; ranks stay in blocks/);
    expect(stdout).toMatch(/^map \(vector,\(0,2,130\)\)$/m);
    expect(hostsReported(stdout)).toHaveLength(260);
    expect(await run(`--strict ${line}`)).toMatchObject({ exitCode: 1, stdout: '' });
  });
});

describeWith('slurm', 'openmpi')('an Open MPI program on the cluster', () => {
  useCluster();
  const env = OPEN_MPI_ENV;
  let halo;
  beforeAll(() => {
    halo = compile('mpicc.openmpi', 'halo', 'examples/halo.c');
  });

  test('is given PMIx, unless the user says otherwise', async () => {
    expect((await run(`--dry-run -N2 ${halo}`)).stdout.match(/--mpi=\w+/g)).toEqual(['--mpi=pmix']);
    expect((await run(`--dry-run --mpi=none -N2 ${halo}`)).stdout.match(/--mpi=\w+/g)).toEqual(['--mpi=none']);
  });

  test('runs placed through mpiexec', async () => {
    const { stdout } = await underSalloc(
      '-w n[01-02] --exclusive',
      `$SPLACE run --launcher mpiexec ${SQUARE} ${halo} --ranks 2x4x1`,
      { env },
    );
    expectPlaced(stdout, await planned(`-w n[01-02] ${SQUARE}`));
  });
});
