import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, describe, expect, test } from 'vitest';
import { coordinatesOf } from '../../src/pattern/grid.ts';
import { loadTraffic } from '../../src/pattern/pattern.ts';
import { loadProfile } from '../../src/pattern/profile/read.ts';
import { hostsOf } from '../../src/plan/plan.ts';
import { groupBy } from '../../src/support/arrays.ts';
import { jobsSoFar, underSalloc, useCluster, watch } from '../helpers/cluster.js';
import { compile, describeWith, fileOf, folderOf, pairsOf, read, splace, splaceJson } from '../helpers/index.js';
import { buildRuntime, OPEN_MPI_ENV, zipper } from '../helpers/mpi.js';
import { isInstalled, MPICH_KIN, MPIS } from '../helpers/mpis.js';
import { profileIn } from '../helpers/recorded.js';

const SQUARE = '--ntasks-per-node 4 --pattern stencil:2x4,weights=3:1';
const run = (line, options) => splace(`run ${line}`, options);
const program = (name, ...more) => compile(MPICH_KIN.cc, name, '-w', `test/programs/runtime/${name}.c`, ...more);
const hostsIn = (stdout) => [...stdout.matchAll(/^rank \d+ host (\S+)/gm)].map(([, host]) => host);
const onlyProfile = (folder) => loadProfile(profileIn(folder));
const kept = async () => (await splaceJson(['profiles', 'list'])).profiles;

describeWith(
  'slurm',
  MPICH_KIN.name,
  'languages',
  'pmi2',
)('the runtime under splace run', () => {
  useCluster();
  let halo;
  beforeAll(() => {
    halo = compile(MPICH_KIN.cc, 'halo', 'examples/halo.c');
  });

  describe('--pattern auto', () => {
    test('records the first run, and places the second as well as the right pattern given by hand', async () => {
      const crossing = async (pattern) => {
        const { stdout, stderr } = await run(`-N4 --ntasks-per-node 8 --pattern ${pattern} ${halo} --scrambled 4x4x2`);
        return { pairs: Number(/correct, (\d+) of/.exec(stdout)[1]), stderr };
      };
      const rankAt = (cell) => (cell * 2_147_483_629) % 32;
      const pairsOfGrid = Object.keys(pairsOf(await loadTraffic(['stencil:4x4x2'])));
      const byHand = fileOf('right.csv', pairsOfGrid.map((pair) => `${pair.split('>').map(rankAt)},2048\n`).join(''));
      const [first, second, right] = [await crossing('auto'), await crossing('auto'), await crossing(byHand)];
      const [, id] = /kept profile (\w+)/.exec(first.stderr);
      expect(second.stderr).toContain(`using profile ${id}`);
      expect([first.pairs > 80, second.pairs, right.pairs]).toEqual([true, 32, 32]);
      expect(await kept()).toMatchObject([{ id, program: halo, arguments: ['--scrambled', '4x4x2'], ranks: 32 }]);
      expect((await splace('profiles list')).stdout).toContain(`${halo} --scrambled 4x4x2`);
      expect(await splace('profiles forget nothing')).toMatchObject({ exitCode: 2 });
      expect(await splaceJson(['profiles', 'forget', 'halo'])).toEqual({ forgotten: [id] });
    });

    test('keeps one whole profile of two runs at once, and one for each number of ranks', async () => {
      const lines = [`-n2 ${halo}`, `-n2 ${halo}`, `-n4 ${halo}`];
      const results = await Promise.all(lines.map((line) => run(`-N2 --pattern auto ${line}`)));
      expect(results.map(({ exitCode }) => exitCode)).toEqual([0, 0, 0]);
      expect((await kept()).map(({ path }) => loadProfile(path).ranks).sort()).toEqual([2, 4]);
    });

    test('records again where the profile was damaged', async () => {
      const { path } = (await kept()).find(({ ranks }) => ranks === 4);
      writeFileSync(path, readFileSync(path).subarray(0, 60));
      const { stderr, exitCode } = await run(`-N2 -n4 --pattern auto ${halo}`);
      expect([exitCode, stderr]).toEqual([0, expect.stringMatching(/that profile is not used.*kept profile/s)]);
      expect(loadProfile(path).ranks).toBe(4);
      await splace('profiles forget --all');
    });

    test('keeps the profile of a run that fails, and its exit code', async () => {
      const failing = fileOf('failing', `#!/bin/sh\n${halo}\nexit 3\n`);
      expect(await run(`-N2 -n2 --pattern auto ${failing}`, { env: { SPLACE_MPI: MPICH_KIN.name } })).toMatchObject({
        exitCode: 3,
        stderr: expect.stringMatching(/kept profile/),
      });
      expect(await kept()).toMatchObject([{ program: failing }]);
    });

    test('goes into a batch script as it is, and is refused where there is no program', async () => {
      const { stdout } = await splace(`batch -N2 -n4 --pattern auto --record here ${halo}`);
      expect(stdout).toMatch(/--pattern=auto --record=\/\S+\/here /);
      expect(await splace('plan -N2 -n4 --pattern auto')).toMatchObject({
        exitCode: 2,
        stderr: expect.stringMatching(/needs a program/),
      });
    });
  });

  describe('--record', () => {
    test('counts between two signals that are sent to splace', async () => {
      const folder = folderOf();
      const job = run(`-N2 -n2 --record ${folder} --record-section USR2 ${program('sections')} wait`, {
        stdin: 'pipe',
      });
      const seen = watch(job.stdout);
      for (const part of [1, 2, 3]) {
        await seen(new RegExp(`before part ${part}`));
        if (part !== 2) {
          job.kill('SIGUSR2');
          await seen(new RegExp(`signal ${(part + 1) / 2}`));
        }
        job.stdin.write('\n');
      }
      expect((await job).stderr).toMatch(/recorded 2 messages/);
      expect(pairsOf(onlyProfile(folder).pairs.host)).toEqual({ '0>1': 6 });
    });

    test.each(
      [MPICH_KIN, MPIS.openmpi]
        .filter(({ name }) => isInstalled(name))
        .flatMap(({ name, cxx, fortran }) => [
          [name, 'ring.cpp', cxx],
          [name, 'ring.f90', fortran],
        ]),
    )('sees a renumbered %s program made of %s', async (_, source, compiler) => {
      const [folder, ring] = [folderOf(), compile(compiler, 'ring', `test/programs/runtime/${source}`)];
      const { stderr, exitCode } = await underSalloc(
        '-N2 --exclusive',
        `$SPLACE run --launcher mpiexec -n4 --mapper cyclic --apply runtime --record ${folder} ${ring}`,
        { env: OPEN_MPI_ENV },
      );
      expect([exitCode, stderr]).toEqual([0, expect.stringMatching(/was renumbered/)]);
      const { pairs, hosts } = onlyProfile(folder);
      expect(pairsOf(pairs.host)).toEqual({ '0>1': 24, '1>2': 24, '2>3': 24, '3>0': 24 });
      expect(hosts).toEqual([hosts[0], hosts[1], hosts[0], hosts[1]]);
    });

    test('says when nothing was intercepted, and when there can be no MPI', async () => {
      const line = `-N2 -n2 --record ${folderOf()} hostname`;
      expect((await run(line, { env: { SPLACE_MPI: MPICH_KIN.name } })).stderr).toMatch(/no MPI call was intercepted/);
      expect(await run(line)).toMatchObject({
        exitCode: 0,
        stderr: expect.stringMatching(/links no MPI.*; nothing is recorded/),
      });
      expect(await run(`--strict ${line}`)).toMatchObject({ exitCode: 1, stdout: '' });
    });

    test.runIf(isInstalled('openmpi'))("never loads another MPI's runtime", async () => {
      const env = { SPLACE_MPICC: 'mpicc.openmpi', SPLACE_CACHE_DIR: folderOf() };
      const { stdout, stderr } = await run(`-N2 -n2 --record ${folderOf()} ${halo}`, { env });
      expect([stdout, stderr]).toEqual([
        expect.stringMatching(/correct/),
        expect.stringMatching(/no mpicc is known that builds for \S+ \(\S+mpicc\.openmpi links with \S+libmpi\.so/),
      ]);
    });

    test('says why a compiler could not be used', async () => {
      const broken = fileOf('mpicc', '#!/bin/sh\necho "error: no licence is free" >&2\nexit 1\n');
      chmodSync(broken, 0o755);
      const runWith = (mpicc) =>
        run(`-N2 -n2 --record ${folderOf()} ${halo}`, { env: { SPLACE_MPICC: mpicc, SPLACE_CACHE_DIR: folderOf() } });
      expect((await runWith(broken)).stderr).toMatch(/mpicc failed: .*no licence is free.*; nothing is recorded/);
      expect((await runWith('absent')).stderr).toMatch(/there is no program absent.*; nothing is recorded/);
    });

    test('works with blanks and shell characters in every path', async () => {
      const [cache, folder] = [join(folderOf(), 'my cache'), join(folderOf(), "it's $HOME")];
      const odd = fileOf('a=b c', readFileSync(halo));
      await splace(['run', '-N2', '-n2', '--record', folder, odd], { env: { SPLACE_CACHE_DIR: cache }, reject: true });
      expect(pairsOf(onlyProfile(folder).pairs.host)).toEqual({ '0>1': 2048, '1>0': 2048 });
    });

    test('refuses a folder that cannot be made before it allocates', async () => {
      const before = await jobsSoFar();
      expect(await run(`-N2 --record /dev/null/x ${halo}`)).toMatchObject({
        exitCode: 2,
        stderr: expect.stringMatching(/cannot record there/),
      });
      expect(await jobsSoFar()).toBe(before);
    });
  });

  describe('--apply runtime', () => {
    test.each([
      ['C', () => `${halo} --ranks 2x4x1`],
      ['Fortran', () => compile(MPICH_KIN.fortran, 'halo', '-w', 'examples/halo.f90')],
    ])('gives the halo in %s the hosts, and the bindings, that the launcher does', async (_, command) => {
      const line = `-w n[04-05] --gpus-per-node 4 --show-binding ${SQUARE} ${command()}`;
      const [renumbered, launched] = [await run(`--apply runtime ${line}`), await run(`--apply launcher ${line}`)];
      expect(renumbered.stdout).toMatch(/correct/);
      expect(renumbered.stderr).toMatch(/MPI_COMM_WORLD was renumbered/);
      expect(hostsIn(renumbered.stdout)).toEqual(hostsOf(await splaceJson(`plan -w n[04-05] ${SQUARE}`.split(' '))));
      expect(renumbered.stdout).toBe(launched.stdout);
      const bindings = ({ stderr }) => stderr.match(/^splace: rank \d+ host.*/gm).sort();
      expect(bindings(renumbered)).toEqual(bindings(launched));
    });

    test.each([
      ['srun', '--input=0', 0],
      ['srun', '--input=1', 1],
      ['mpiexec', '--launcher=mpiexec', 0],
    ])('lets stdin reach the right rank under %s %s', async (_, option, rank) => {
      const plan = await splaceJson('plan -w n[01-02] -n4'.split(' '));
      const file = fileOf(
        'plan',
        JSON.stringify({ ...plan, ranks: ['n02', 'n01', 'n01', 'n02'].map((host) => ({ host })) }),
      );
      const line = `$SPLACE run --plan ${file} --apply runtime ${option} ${program('reader')} ${rank}`;
      expect((await underSalloc('-w n[01-02] --exclusive', line, { input: 'hello\n' })).stdout).toBe(
        `rank ${rank} read hello`,
      );
    });

    test('is what auto picks for a PMI-2 program whose mapping is too long', async () => {
      const pmi2 = compile(MPICH_KIN.cc, 'halo', 'examples/halo.c', '-Wl,--no-as-needed', '-lpmi2');
      const launchOf = async (ranks, env) =>
        JSON.parse(
          (await run(`--dry-run --json -w n[01-02] -n ${ranks} -O --pattern ${zipper(ranks)} ${pmi2}`, { env })).stdout,
        );
      const {
        apply,
        processes: [{ argv, env }],
      } = await launchOf(260);
      expect([apply, argv]).toEqual(['runtime', expect.arrayContaining(['--mapping=(vector,(0,2,130))'])]);
      expect(read(env.SLURM_HOSTFILE)).toMatch(/^(n0\d\n)\1{129}(n0\d\n)\2{129}$/);
      expect((await launchOf(20)).apply).toBe('launcher');
      expect((await launchOf(260, { SPLACE_MPICC: 'absent', SPLACE_CACHE_DIR: folderOf() })).apply).toBe('nodes');
    });

    test('can be had by hand, under plain srun', async () => {
      const file = join(folderOf(), 'plan');
      const plan = await splaceJson(`plan -w n[01-02] ${SQUARE} --runtime-plan ${file} --renumber`.split(' '));
      const words = [
        'env',
        `LD_PRELOAD=${await buildRuntime(MPICH_KIN.cc)}:${process.env.LD_PRELOAD}`,
        `SPLACE_RUNTIME_PLAN=${file}`,
        halo,
        '--ranks',
        '2x4x1',
      ];
      const on = (hosts) => execa('srun', ['--mpi=pmi2', '-w', hosts, '--ntasks-per-node=4', ...words]);
      expect(hostsIn((await on('n[01-02]')).stdout)).toEqual(hostsOf(plan));
      expect((await on('n[02-03]')).stderr).toMatch(/has ranks on other hosts/);
    });
  });

  describe('schedules', () => {
    // Messages so dear that combining pays even with eight neighbours.
    const env = {
      SPLACE_COSTS: fileOf(
        'costs',
        JSON.stringify({ format: 'splace-costs', version: 1, constants: { overhead: 5e-6 } }),
      ),
    };
    const MOORE = '-N2 --ntasks-per-node 8 --pattern';

    test('reach an unmodified program on its second run', async () => {
      const line = `${MOORE} auto ${program('moore')} 4 2`;
      expect((await run(line, { env })).stderr).not.toMatch(/chedule/);
      expect((await run(line, { env })).stderr).toMatch(/MPI_Neighbor_alltoall ran the schedule \S+ \(20 times\)/);
    });

    test('come from a stencil, where the size suits and the program calls such collectives', async () => {
      const line = `${MOORE} stencil:4x4,points=9,periodic`;
      const moore = program('moore');
      expect((await run(`${line} ${moore} 4 2`, { env })).stderr).toMatch(/ran the schedule/);
      expect((await run(`${line} ${moore} 4 20000`, { env })).stderr).toMatch(
        /left to the library: no schedule is clearly cheaper at that size \(20 times\)/,
      );
      for (const rest of [halo, `--algorithm library ${moore}`])
        expect((await run(`--dry-run ${line} ${rest}`, { env })).stdout).not.toMatch(/libsplace/);
    });

    test("are timed against the library's dense collectives once, and auto remembers the winner", async () => {
      // Each step of the library's tree is so slow that sending straight to the root pays.
      const constants = { overhead: 1e-8, socketLatency: 2e-5, nodeLatency: 2e-5 };
      const env = { SPLACE_COSTS: fileOf('costs', JSON.stringify({ format: 'splace-costs', version: 1, constants })) };
      const line = `${MOORE} auto ${program('contest')} none`;
      await run(line, { env });
      expect((await run(line, { env })).stderr).toMatch(/library's turn in a trial.*schedules won \d of 1 trials/s);
      const { stderr } = await run(line, { env });
      expect(stderr).toMatch(
        /MPI_Gather (ran the schedule \S+|was left to the library: the library was timed to be quicker) \(30 times\)/,
      );
      expect(stderr).not.toMatch(/trials/);
    });

    test('reorder a floating-point sum only with --reductions reorder, and alike in two runs', async () => {
      const line = `-N4 --ntasks-per-node 2 --algorithm multiplying,leaders ${program('bits')} sums`;
      const plain = await execa('srun', ['-N4', '--ntasks-per-node=2', '--mpi=pmi2', ...line.split(' ').slice(-2)]);
      const kept = await run(line);
      expect(kept.stdout).toBe(plain.stdout);
      expect(kept.stderr).toMatch(/only --reductions reorder lets change \(30 times\)/);
      const [first, second] = [await run(`--reductions reorder ${line}`), await run(`--reductions reorder ${line}`)];
      expect(first.stderr).toContain('MPI_Allreduce ran the schedule multiplying,leaders (31 times)');
      expect(first.stdout).toMatch(/^digest (\d+)( \1){7}$/m);
      expect(second.stdout).toBe(first.stdout);
    });

    test('are priced by what calibrate has measured', async () => {
      const env = { XDG_CONFIG_HOME: folderOf() };
      const { stdout } = await splace(`runtime calibrate --mpicc ${MPICH_KIN.cc} --json -- -N2 --ntasks-per-node 2`, {
        env,
        reject: true,
      });
      const { constants } = JSON.parse(stdout);
      expect(Object.keys(constants)).toEqual(
        expect.arrayContaining(['socketLatency', 'networkLatency', 'injectionBandwidth', 'copyBandwidth']),
      );
      const seconds = async (options) =>
        (await splaceJson('schedule --collective neighbor-alltoall -N2 --pattern stencil:2'.split(' '), options))
          .seconds;
      expect(await seconds({ env })).toBeGreaterThanOrEqual(2 ** 20 / constants.networkBandwidth);
      expect(await seconds({ env })).not.toBe(await seconds());
    });

    test('serve a program that is built with splace.h', async () => {
      const folder = folderOf();
      const { stdout: library } = await splace(`runtime build --mpicc ${MPICH_KIN.cc} -o ${folder}`);
      const line = `-N2 --ntasks-per-node 3 --pattern auto --algorithm aggregate ${program('extensions', `-I${folder}`, library)}`;
      await run(line, { reject: true });
      expect((await run(line)).stderr).toMatch(/splace_neighbor_alltoallv_init ran the schedule aggregate/);
    });
  });

  describe('--reorder', () => {
    const ranksIn = (stdout, title = 'grid') =>
      new RegExp(`^${title} (.*)`, 'm').exec(stdout)[1].split(' ').map(Number);
    let grid;
    beforeAll(() => {
      grid = program('grid');
    });

    test.each([
      ['block', '', (rank) => rank >> 3],
      ['cyclic', '-m cyclic ', (rank) => rank & 7],
    ])('cuts 4x4x4 into tiles of 2x2x2 from a %s start', async (_, option, nodeOf) => {
      const { stdout, stderr } = await run(`--reorder -N8 --ntasks-per-node 8 ${option}${grid} 1 0 4 4 4`, {
        timeout: 115_000,
      });
      const ranks = ranksIn(stdout);
      const tileOf = (rank) =>
        coordinatesOf(ranks[rank], [4, 4, 4])
          .map((place) => place >> 1)
          .join();
      const tiles = [...groupBy(ranks.keys(), nodeOf).values()].map((members) => new Set(members.map(tileOf)).size);
      expect([new Set(ranks).size, tiles]).toEqual([64, new Array(8).fill(1)]);
      expect(stderr).toMatch(/a 4x4x4 grid was reordered: 96 neighbour pairs cross nodes/);
    });

    test('is not turned on by recording, and does not undo a placement', async () => {
      for (const [options, cause] of [
        [`--record ${folderOf()}`, /reordering is off/],
        ['--reorder --pattern stencil:2x4,weights=1:9', /already placed/],
      ]) {
        const { stdout, stderr } = await run(`-N2 --ntasks-per-node 4 ${options} ${grid} 1 0 2 4`);
        expect([stdout, stderr]).toEqual(['grid 0 1 2 3 4 5 6 7', expect.stringMatching(cause)]);
      }
    });

    test('leaves the planes and lines of a grid in order', async () => {
      const folder = folderOf();
      await run(`--reorder --record ${folder} -N3 --ntasks-per-node 8 ${program('subgrids')}`, { reject: true });
      const shapes = groupBy(onlyProfile(folder).topologies, ({ dims }) => dims.join('x'));
      expect(Object.fromEntries([...shapes].map(([shape, { length }]) => [shape, length]))).toEqual({
        '2x3x4': 1,
        '2x4': 3,
        4: 6,
      });
    });

    test("gives a graph the planner's order, from a description or from a profile", async ({ skip }) => {
      skip(MPICH_KIN === MPIS.mvapich, "conda-forge's MVAPICH hangs in MPI_Dist_graph_create, also without splace");
      const mesh = [0, 1, 2, 3].flatMap((rank) => [
        [rank, rank + 4],
        ...(rank < 3
          ? [
              [rank, rank + 1],
              [rank + 4, rank + 5],
            ]
          : []),
      ]);
      const edges = mesh.flatMap(([a, b]) => [
        [a, b],
        [b, a],
      ]);
      const [folder, command] = [folderOf(), `${program('graphs')} 1 ${edges.flat().join(' ')}`];
      await run(`-N4 --ntasks-per-node 2 --record ${folder} ${command}`);
      for (const pattern of ['stencil:2x4', folder]) {
        const { stdout } = await run(
          `-N4 --ntasks-per-node 2 --reorder --mapper cyclic --pattern ${pattern} ${command}`,
        );
        const vertices = ranksIn(stdout, 'by-one');
        const crossing = mesh.filter((ends) => new Set(ends.map((vertex) => vertices.indexOf(vertex) % 4)).size === 2);
        expect([vertices, crossing.length]).toEqual([ranksIn(stdout, 'whole'), 6]);
      }
    });
  });
});
