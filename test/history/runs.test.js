import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, describe, expect, test } from 'vitest';
import { hashOf } from '../../src/support/cache.ts';
import { jobsSoFar, queue, useCluster, watch } from '../helpers/cluster.js';
import { BIN, compile, describeWith, folderOf, read, splace, splaceJson } from '../helpers/index.js';
import { buildRuntime, cacheWithBuilds } from '../helpers/mpi.js';
import { MPICH_KIN } from '../helpers/mpis.js';

/** Inputs of late-partner.c. Under Slurm's order on two nodes, ranks two apart are on different nodes. */
const INPUTS = {
  quick: '2 3 0',
  neighbours: '1 3 0',
  planLoses: '2 5 500',
  planWins: '2 5 -500',
  endless: '2 3000 -40',
};
const SIZE = '-w n[01-02] --ntasks-per-node 2';
const lastLine = ({ stderr }) => stderr.split('\n').at(-1);

describeWith(
  'slurm',
  MPICH_KIN.name,
  'pmi2',
)('timed runs', () => {
  useCluster();
  let program;
  beforeAll(async () => {
    await buildRuntime(MPICH_KIN.cc);
    program = compile(MPICH_KIN.cc, 'late-partner', 'test/programs/runtime/late-partner.c');
  });

  /** A user with no profiles, in a folder with this input. */
  const userWith = (input, env = { SPLACE_PROFILE_DIR: folderOf() }) => {
    const options = { cwd: folderOf({ in: input }), env };
    return {
      ...options,
      run: (words = 'in', pattern = 'auto') => splace(`run ${SIZE} --pattern ${pattern} ${program} ${words}`, options),
      compare: (flags) => splace(`compare ${flags} ${SIZE} ${program} in`, options),
      ask: (line) => splace(line, options),
      profiles: async () => (await splaceJson(['profiles', 'show'], options)).profiles,
    };
  };

  describe('under --pattern auto', () => {
    test('drop a plan that loses, say so, and do not try it again', async () => {
      const user = userWith(INPUTS.planLoses);
      const runs = [await user.run(), await user.run(), await user.run()];
      expect(runs.map(({ stdout }) => stdout)).toEqual(['apart', 'together', 'apart']);
      expect(lastLine(runs[0])).toMatch(/^splace: the run took [\d.]+ s, with \d+% in MPI/);
      expect(runs[1].stderr).toMatch(/the plan is dropped, since it spent \d+% more time in MPI than Slurm's order/);
      expect(lastLine(runs[1])).toMatch(/in MPI; [\d.]+ s slower than Slurm's order$/);
      expect(runs[2].stderr).not.toMatch(/worth it/);
      const [profile] = await user.profiles();
      expect(profile).toMatchObject({ fastest: 'slurm-order', dropped: ['plan'] });
      expect(profile.runs).toMatchObject(
        ['slurm-order', 'plan', 'slurm-order'].map((choice) => ({ choice, nodes: 'n[01-02]', exitCode: 0 })),
      );
      expect(profile.runs[0].mpi).toContain(MPICH_KIN.name);
      expect((await user.ask(`profiles show ${profile.id}`)).stdout).toMatch(
        /the plan, 1 run: dropped; \d+% more time/,
      );
      expect(await user.ask(`report ${profile.id}`)).toMatchObject({ exitCode: 0 });
      expect(read(join(user.cwd, 'report.html'))).toContain(profile.id);
    });

    test('keep a plan that wins, also for a new seed and log, but not in another folder', async () => {
      const user = userWith(INPUTS.planWins);
      await user.run('in --seed 1 -log a.log');
      const second = await user.run(`${user.cwd}/./in --seed 2 -log b.log`);
      expect([second.stdout, second.stderr]).toEqual(['together', expect.stringMatching(/of the nearest earlier run/)]);
      expect(lastLine(second)).toMatch(/; [\d.]+ s faster than Slurm's order$/);
      expect(await user.profiles()).toMatchObject([{ fastest: 'plan', dropped: ['slurm-order'] }]);
      expect((await userWith(INPUTS.quick, user.env).run('in --seed 1 -log a.log')).stdout).toBe('apart');
    });

    test('share a named profile between folders, and replace it when the traffic changes', async () => {
      const first = userWith(INPUTS.quick);
      await first.run('in', 'auto:melt');
      const second = userWith(INPUTS.neighbours, first.env);
      const misled = await second.run('in', 'auto:melt');
      expect([misled.stdout, misled.stderr]).toEqual([
        'apart',
        expect.stringMatching(/traffic has changed, with 100%/),
      ]);
      expect((await second.run('in', 'auto:melt')).stdout).toBe('together');
      expect(await second.profiles()).toMatchObject([{ name: 'melt', folder: second.cwd }]);
    });

    test('learn from a job that is cancelled, even if splace is killed with it', async () => {
      const user = userWith(INPUTS.endless);
      const job = user.run();
      await watch(job.stdout)(/under way/);
      const [id] = await queue('%i');
      job.kill('SIGKILL');
      await execa('scancel', [id]);
      await job;
      writeFileSync(join(user.cwd, 'in'), INPUTS.quick);
      expect((await user.run()).stdout).toBe('together');
    });

    test('find what 0.1.0 has learnt in the cache, and keep it apart from there', async () => {
      const home = folderOf();
      const user = userWith(INPUTS.quick, { XDG_STATE_HOME: home, SPLACE_CACHE_DIR: cacheWithBuilds() });
      const shelf = join(user.env.SPLACE_CACHE_DIR, 'profiles');
      const id = hashOf(program, '4 false', 'in').slice(0, 12);
      const sections = [0, 1, 2, 3].map((rank) => `rank ${rank} n01\nsend host ${rank} ${rank ^ 2} 12288 3\n`);
      await execa('mkdir', ['-p', '-m', '700', shelf]);
      writeFileSync(join(shelf, `${id}.profile`), `splace-profile 1\nranks 4\n${sections.join('')}end\n`, {
        mode: 0o600,
      });
      writeFileSync(
        join(shelf, `${id}.json`),
        JSON.stringify({ program, arguments: ['in'], ranks: 4, reorder: false }),
        {
          mode: 0o600,
        },
      );
      const { stdout, stderr } = await user.run();
      expect([stdout, stderr]).toEqual(['together', expect.stringContaining(`using profile ${id} of an earlier run`)]);
      expect((await userWith(INPUTS.quick, user.env).run()).stdout).toBe('apart');
      const here = (await user.profiles()).filter(({ folder }) => folder === user.cwd);
      expect(here.map((profile) => profile.id === id).sort()).toEqual([false, true]);
      const { path } = here.find((profile) => profile.id !== id);
      expect([path.startsWith(join(home, 'splace/profiles/')), existsSync(path)]).toEqual([true, true]);
    });
  });

  describe('under compare', () => {
    test('share one allocation, keep stdout for the answer, and leave the winner to --pattern auto', async () => {
      const user = userWith(INPUTS.planLoses);
      const before = await jobsSoFar();
      const { stdout, stderr } = await user.compare('--json --trials 2');
      expect(await jobsSoFar()).toBe(before + 1);
      expect(stderr.match(/^(apart|together)$/gm).join(' ')).toBe('apart apart apart together apart together apart');
      const { candidates, best } = JSON.parse(stdout);
      expect(candidates.map(({ name, seconds }) => [name, seconds.length])).toEqual([
        ['srun', 2],
        ['slurm-order', 2],
        ['plan', 2],
      ]);
      expect(Math.min(...candidates[2].seconds)).toBeGreaterThan(2);
      expect(best).not.toBe('plan');
      expect((await user.run()).stdout).toBe('apart');
    });

    test('are stopped at --trial-time and judged by their progress', async () => {
      const { stdout, stderr } = await userWith(INPUTS.endless).compare('--trials 1 --trial-time 5');
      expect(stderr).toMatch(/plain srun was stopped after/);
      expect(stdout).toMatch(/^the plan +1 .* less time$/m);
      expect(stdout).toMatch(/The fastest is the plan.*\n--pattern auto will take the plan\.$/);
    });

    test('end when the program fails by itself, or at an interrupt', async () => {
      expect(await userWith('nonsense').compare('--pattern stencil:2x2')).toMatchObject({
        exitCode: 1,
        stdout: '',
        stderr: expect.stringMatching(/exit code 3.*failed twice under plain srun/s),
      });
      const job = userWith(INPUTS.endless).compare('--pattern stencil:2x2');
      await watch(job.stderr)(/apart/);
      job.kill('SIGTERM');
      expect(await job).toMatchObject({ exitCode: 143, stdout: '' });
    });

    test("are announced in the help, which leaves the program's own --help alone", async () => {
      expect((await splace('compare --help')).stdout).toMatch(/really runs several times/);
      const { stderr } = await execa(BIN, ['compare', '--trials=1', '-N1', 'echo', 'x', '--help']);
      expect(stderr).toMatch(/^x --help$/m);
    });
  });
});
