import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { useCluster } from '../helpers/cluster.js';
import { compile, describeWith, fileOf, folderOf, splace } from '../helpers/index.js';
import { OPEN_MPI_ENV } from '../helpers/mpi.js';
import { profileFile, ranksFrom } from '../helpers/profiles.js';
import { compileCalls, compileStaticCalls, countsIn, hasStaticMpich } from '../helpers/tuning.js';

/** Two leaves, between which recursive doubling sends its longest messages all at once. */
const LEAVES = 'SwitchName=a Nodes=n[01-04]\nSwitchName=b Nodes=n[05-08]\nSwitchName=top Switches=a,b\n';
const NODES = ['-w', 'n[01-08]', '-n8', '--topology', fileOf('topology.conf', LEAVES)];
const JOB = [...NODES, '--mapper', 'block'];
/** No schedule can then stand between the program and the library. */
const NO_LIBSPLACE = { SPLACE_MPICC: 'false', SPLACE_CACHE_DIR: folderOf() };
const CALL = ['allgather', '32768'];
const DESCRIBED = ['--pattern', 'recursive-doubling,bytes=32K'];
const [BY_DOUBLING, BY_RING] = [3, 7].map((messages) => [new Array(8).fill(messages)]);
const TUNED = /^splace: tuning the library: (ring for every allgather|ring for allgather on 8 ranks)$/m;
const VARIABLE = /OMPI_MCA_coll_tuned|MPIR_CVAR_COLL_SELECTION/;

const recorded = (...calls) => ['--pattern', profileFile(8, [{ members: ranksFrom(0, 8), calls }])];
const run = (words, env) =>
  splace(['run', ...JOB, ...words], { env: { ...OPEN_MPI_ENV, ...NO_LIBSPLACE, PLAIN_ONLY: '1', ...env } });

describeWith(
  'slurm',
  'mpich',
  'openmpi',
)('splace run', () => {
  useCluster();
  const programs = {};
  let profiled;
  beforeAll(() => {
    for (const mpi of ['mpich', 'openmpi']) programs[mpi] = compileCalls(mpi);
    profiled = recorded(['allgather', 32_768]);
  });

  test.each(['mpich', 'openmpi'])('has %s take the ring, though libsplace cannot be built', async (mpi) => {
    const { stdout, stderr } = await run([...profiled, programs[mpi], ...CALL]);
    expect(stderr).toMatch(TUNED);
    expect(countsIn(stdout)).toEqual(BY_RING);
  });

  test('leaves the default under --algorithm library', async () => {
    const { stdout, stderr } = await run([...DESCRIBED, '--algorithm', 'library', programs.mpich, ...CALL]);
    expect(stderr).not.toMatch(/tuning/);
    expect(countsIn(stdout)).toEqual(BY_DOUBLING);
  });

  test("leaves a user's own choice alone", async () => {
    const env = {
      MPIR_CVAR_ALLGATHER_INTRA_ALGORITHM: 'recursive_doubling',
    };
    const { stdout, stderr } = await run([...DESCRIBED, programs.mpich, ...CALL], env);
    expect(stderr).toContain('algorithms is left alone, since MPIR_CVAR_ALLGATHER_INTRA_ALGORITHM is set');
    expect(countsIn(stdout)).toEqual(BY_DOUBLING);
  });

  test("gives Open MPI's ranks their file, also where --export passes on only some variables", async () => {
    const exported = Object.entries({ ...OPEN_MPI_ENV, HOME: folderOf(), PATH: '/usr/bin', PLAIN_ONLY: 1 }).map(
      (entry) => entry.join('='),
    );
    const words = [
      '--pattern',
      'binomial-bcast,bytes=1M',
      `--export=${exported}`,
      programs.openmpi,
      'bcast',
      '1048576',
    ];
    // The cluster's own topology has two spines, with which a tree gains.
    const { stdout, stderr } = await splace(['run', '-wn[01-08]', '-n8', '--mapper=block', ...words], {
      env: NO_LIBSPLACE,
    });
    expect(stderr).toContain('splace: tuning the library: binary_tree for bcast on 8 ranks');
    expect(countsIn(stdout), stderr).toEqual([[2, 2, 2, 1, 0, 0, 0, 0]]);
  });

  // Debian 13 has no static MPICH.
  test.runIf(hasStaticMpich())('serves a static program', async () => {
    const { stdout, stderr } = await run([...DESCRIBED, compileStaticCalls(), ...CALL]);
    expect(stderr).toMatch(TUNED);
    expect(countsIn(stdout)).toEqual(BY_RING);
  });

  test('times the tuned library as a candidate of its own', async () => {
    const words = ['compare', '--json', '--trials', '1', ...JOB, ...DESCRIBED, programs.mpich, ...CALL];
    const { stdout, stderr } = await splace(words, { env: { ...NO_LIBSPLACE, PLAIN_ONLY: '1' } });
    expect(JSON.parse(stdout).candidates.map(({ name }) => name)).toEqual([
      'srun',
      'slurm-order',
      'slurm-order+tuning',
    ]);
    expect(countsIn(stderr)).toEqual([...BY_DOUBLING, ...BY_DOUBLING, ...BY_RING]);
  });

  test('takes it under --pattern auto', async () => {
    const options = { env: { PLAIN_ONLY: '1', SPLACE_PROFILE_DIR: folderOf() } };
    const line = ['run', ...JOB, '--pattern', 'auto', programs.mpich, ...CALL];
    await splace(line, options);
    // With a cache in which libsplace cannot be built, there are no schedules to prefer.
    const { stdout, stderr } = await splace(line, { env: { ...options.env, ...NO_LIBSPLACE } });
    expect(stderr).toMatch(TUNED);
    expect(countsIn(stdout)).toEqual(BY_RING);
  });

  describe('in a dry run', () => {
    const dryRun = (words, env) => run(['--dry-run', ...profiled, ...words], env);

    test('shows the variables, and the file that they name', async () => {
      const [openmpi, mpich] = await Promise.all([dryRun([programs.openmpi]), dryRun([programs.mpich])]);
      expect(openmpi.stdout).toContain(
        'OMPI_MCA_coll_tuned_use_dynamic_rules=1 OMPI_MCA_coll_tuned_allgather_algorithm=ring',
      );
      const [, file] = /MPIR_CVAR_COLL_SELECTION_TUNING_JSON_FILE=(\S+)/.exec(mpich.stdout);
      expect(JSON.parse(readFileSync(file, 'utf8'))).toHaveProperty('collective=barrier');
    });

    const home = (text) => folderOf({ '.openmpi/mca-params.conf': text });
    const site = (name) => folderOf({ 'openmpi-mca-params.conf': '', [name]: 'coll_han_priority = 100\n' });
    const prolog = () => fileOf('prolog', '#!/bin/sh\necho export MPICH_BCAST_COMPOSITION=1\n');

    test.each([
      ['openmpi', 'OMPI_MCA_coll is set', () => [[], { OMPI_MCA_coll: '^han' }]],
      ['openmpi', 'OMPI_MCA_coll_ucc_enable is set', () => [['--export=ALL,OMPI_MCA_coll_ucc_enable=1']]],
      ['openmpi', 'envar_file_prefix is set', () => [[], { OMPI_MCA_mca_base_envar_file_prefix: 'tune.conf' }]],
      [
        'openmpi',
        'mca-params.conf sets coll_tuned_bcast_algorithm',
        () => [[], { HOME: home('coll_tuned_bcast_algorithm=6') }],
      ],
      [
        'openmpi',
        'params.conf sets coll_han_priority',
        () => [[], { OPAL_SYSCONFDIR: site('openmpi-mca-params.conf') }],
      ],
      [
        'openmpi',
        'override.conf sets coll_han_priority',
        () => [[], { OPAL_SYSCONFDIR: site('openmpi-mca-params-override.conf') }],
      ],
      ['openmpi', 'it has hcoll', () => [[], { OPAL_PKGLIBDIR: folderOf({ 'mca_coll_hcoll.so': '' }) }]],
      ['mpich', 'TUNING_JSON_FILE is set', () => [[], { MPIR_CVAR_CH4_COLL_SELECTION_TUNING_JSON_FILE: 'own.json' }]],
      ['mpich', 'prolog sets MPICH_BCAST_COMPOSITION', () => [[`--task-prolog=${prolog()}`]]],
    ])('sets nothing for %s where %s', async (mpi, reason, given) => {
      const [words, env] = given();
      const { stdout, stderr } = await dryRun([...words, programs[mpi]], env);
      expect(stderr).toMatch(new RegExp(`left alone, since .*${reason}`));
      expect(stdout).toContain('srun');
      expect(stdout).not.toMatch(/coll_tuned_use_dynamic_rules|MPIR_CVAR_COLL_SELECTION/);
    });

    test('takes no comment or other parameter for a choice', async () => {
      const env = { HOME: home('# coll = ^tuned\nbtl = self,tcp\ncoll_base_verbose = 1\n') };
      expect((await dryRun([programs.openmpi], env)).stderr).toMatch(TUNED);
    });

    test('sets nothing behind a wrapper, or for a program that joins another job', async () => {
      const source = '#include <mpi.h>\nint main(void) { MPI_Comm other; return MPI_Comm_join(0, &other); }';
      const env = { SPLACE_MPI: 'mpich' };
      const wrapped = await dryRun(['env', programs.mpich], env);
      const joining = await dryRun([compile('mpicc.mpich', 'joins', fileOf('joins.c', source))], env);
      expect(joining.stderr).toContain('since the program calls MPI_Comm_join');
      for (const { stdout } of [wrapped, joining]) expect(stdout).toContain('srun');
      expect(wrapped.stdout + joining.stdout).not.toMatch(VARIABLE);
    });

    const again = (program, plan) => splace(['run', '--dry-run', '--plan', plan, program], { env: NO_LIBSPLACE });

    test('wants schedules beside the tuning only where they are predicted to be quicker', async () => {
      const path = join(folderOf(), 'plan.json');
      await dryRun(['--keep-plan', path, programs.mpich]);
      const plan = JSON.parse(readFileSync(path, 'utf8'));
      const saidAt = async (share) => {
        const predicted = { ...plan.predicted, scheduled: share * plan.predicted.tuned };
        return (await again(programs.mpich, fileOf('plan.json', JSON.stringify({ ...plan, predicted })))).stderr;
      };
      expect(await saidAt(0.9)).toContain('nothing is scheduled');
      expect(await saidAt(1)).not.toContain('nothing is scheduled');
    });

    test("applies a stored plan's choice only to the library that it was made for", async () => {
      const plan = join(folderOf(), 'plan.json');
      await dryRun(['--keep-plan', plan, programs.mpich]);
      const [same, other] = await Promise.all([again(programs.mpich, plan), again(programs.openmpi, plan)]);
      expect(same.stdout).toMatch(VARIABLE);
      expect(other.stdout).not.toMatch(VARIABLE);
      expect(other.stderr).toMatch(/chose among those of mpich-4.\d, which the program is not known to have/);
    });
  });
});
