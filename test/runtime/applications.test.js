import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { loadProfile } from '../../src/pattern/profile/read.ts';
import { sum } from '../../src/support/arrays.ts';
import { hpccInput, MELT, thermodynamics } from '../helpers/applications.js';
import { underSalloc, useCluster } from '../helpers/cluster.js';
import { compile, describeWith, fileOf, folderOf, read } from '../helpers/index.js';
import { buildRuntime, mpiexec, OPEN_MPI_ENV } from '../helpers/mpi.js';
import { profileIn } from '../helpers/recorded.js';

const SCHEDULES = '--algorithm depth-first --algorithm rack --algorithm bruck-zero-copy --algorithm hierarchical';
const SCRAMBLED = '$SPLACE run --launcher mpiexec --mapper cyclic --apply runtime';

describeWith(
  'slurm',
  'openmpi',
  'applications',
)('unmodified applications', () => {
  useCluster();
  const env = { ...OPEN_MPI_ENV, OMP_NUM_THREADS: '1' };

  test("LAMMPS gives the same output in a scrambled world, and the bytes that Open MPI's monitoring counts", async () => {
    const [monitored, recorded] = [folderOf(), folderOf()];
    const monitoring = {
      OMPI_MCA_pml_monitoring_enable: '2',
      OMPI_MCA_pml_monitoring_enable_output: '3',
      OMPI_MCA_pml_monitoring_filename: join(monitored, 'melt'),
    };
    const plain = await mpiexec('openmpi', 8, MELT, { env: { ...env, ...monitoring } });
    const scrambled = await underSalloc('-N2 --exclusive', `${SCRAMBLED} -n8 --record ${recorded} ${MELT.join(' ')}`, {
      env,
    });
    expect(scrambled.stderr).toMatch(/was renumbered/);
    expect(thermodynamics(scrambled.stdout)).toEqual(thermodynamics(plain.stdout));
    const counted = readdirSync(monitored).flatMap((name) =>
      [...read(join(monitored, name)).matchAll(/^E\t\d+\t\d+\t(\d+) bytes/gm)].map(([, bytes]) => Number(bytes)),
    );
    const { totals, topologies } = loadProfile(profileIn(recorded));
    expect(Math.abs(totals.send.bytes / sum(counted) - 1)).toBeLessThan(0.01);
    expect(topologies).toMatchObject([{ dims: [2, 2, 2] }]);
  });

  test('LAMMPS gives the same output with schedules on', async () => {
    const line = `$SPLACE run --launcher mpiexec -n4 ${SCHEDULES} ${MELT.join(' ')}`;
    const [plain, { stdout, stderr }] = [
      await mpiexec('openmpi', 4, MELT, { env }),
      await underSalloc('-N2 --exclusive', line, { env }),
    ];
    expect(thermodynamics(stdout)).toEqual(thermodynamics(plain.stdout));
    expect(stderr).toMatch(/MPI_Bcast ran the schedule depth-first \(\d+ times\)/);
  });

  test('HPCC passes its own checks with schedules on all the communicators that its first run showed', async () => {
    const line = `$SPLACE run --launcher mpiexec -n4 --pattern auto:hpcc ${SCHEDULES} hpcc`;
    await underSalloc('-N2 --exclusive', line, { env, cwd: folderOf({ 'hpccinf.txt': hpccInput() }) });
    const cwd = folderOf({ 'hpccinf.txt': hpccInput() });
    const { stderr } = await underSalloc('-N2 --exclusive', line, { env, cwd });
    for (const used of [
      'MPI_Alltoall ran the schedule bruck-zero-copy',
      'MPI_Bcast ran the schedule depth-first',
      'MPI_Gather ran the schedule rack',
    ])
      expect(stderr).toContain(used);
    expect(read(join(cwd, 'hpccoutf.txt'))).toMatch(/^Success=1$/m);
    expect(read(join(cwd, 'hpccoutf.txt'))).not.toMatch(/FAILED/);
  });

  test('HPCC passes its own checks in a scrambled world', async () => {
    const cwd = folderOf({ 'hpccinf.txt': hpccInput() });
    const { stderr, exitCode } = await underSalloc('-N2 --exclusive', `${SCRAMBLED} -n4 hpcc`, { env, cwd });
    expect([exitCode, stderr]).toEqual([0, expect.stringMatching(/was renumbered/)]);
    expect(read(join(cwd, 'hpccoutf.txt'))).toMatch(/^Success=1$/m);
    expect(read(join(cwd, 'hpccoutf.txt'))).not.toMatch(/FAILED/);
  });
});

describeWith('simgrid')('a program in SimGrid', () => {
  test('has the runtime linked in, and gets its grid tiled', async () => {
    const grid = compile(
      'smpicc',
      'grid',
      '-w',
      'test/programs/runtime/grid.c',
      await buildRuntime('smpicc', [], '--static'),
    );
    const platform = fileOf(
      'platform.xml',
      `<?xml version='1.0'?><!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd"><platform version="4.1">
       <cluster id="c" prefix="n" suffix="" radical="0-3" speed="1Gf" bw="1GBps" lat="1us"/></platform>`,
    );
    const hosts = fileOf('hosts', Array.from({ length: 16 }, (_, rank) => `n${rank >> 2}\n`).join(''));
    const profile = join(folderOf(), 'profile');
    const { stdout } = await execa(
      'smpirun',
      ['-np', '16', '-platform', platform, '-hostfile', hosts, grid, '1', '0', '4', '4'],
      { env: { SPLACE_PROFILE: profile }, cwd: folderOf() },
    );
    expect(stdout).toBe('grid 0 1 4 5 2 3 6 7 8 9 12 13 10 11 14 15');
    expect(loadProfile(profile).totals.send).toEqual({ bytes: 96, messages: 24 });
  });
});
