import { copyFileSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { SBATCH_WAIT, useCluster } from '../helpers/cluster.js';
import { describeWith, fileOf, folderOf, read, SMALL, splace } from '../helpers/index.js';
import { installPlugins } from '../helpers/plugins.js';

const REASON = 'this Slurm takes no hostfiles';
/** Real srun then refuses, as a later version might. */
const FILTER = `
function slurm_cli_pre_submit(options)
  if os.getenv("REFUSE") and (options["distribution"] or ""):match("arbitrary") then
    slurm.log_error("${REASON}")
    return slurm.ERROR
  end
  return slurm.SUCCESS
end
function slurm_cli_setup_defaults() return slurm.SUCCESS end
function slurm_cli_post_submit() return slurm.SUCCESS end`;
const SIZE = '-w n[01-02] -N2 -n4 --ntasks-per-node=2';
const [PLACED, IN_BLOCKS] = [
  ['0 n01', '1 n02', '2 n01', '3 n02'],
  ['0 n01', '1 n01', '2 n02', '3 n02'],
];
const STRICT = { SPLACE_STRICT: '1', SPLACE_TOPOLOGY: SMALL.topology, SPLACE_ROUTES: SMALL.routes };
const OURS = '--mapper=cyclic';

const submitted = (words) =>
  `$SPLACE batch ${words} >job && ${SBATCH_WAIT} -o out job; code=$?; cat out >&2; exit $code`;
const WAYS = {
  'at the login prompt': `$SPLACE run ${SIZE} ${OURS} ./task`,
  'under salloc': `salloc -Q ${SIZE} $SPLACE run ${OURS} ./task`,
  'without the rank helper': `SPLACE_CC=absent $SPLACE run ${SIZE} ${OURS} ./task`,
  'in a generated script': submitted(`${SIZE} ${OURS} ./task`),
  'in a converted script': submitted(`${OURS} theirs.sbatch`),
  'through the SPANK plugin': `salloc -Q ${SIZE} srun --splace-mapper=cyclic ./task`,
};

/** Runs a line whose `./task` notes each of its starts, and then does `rest`. */
async function attempt(line, rest, env = {}) {
  const cwd = folderOf({
    task: `#!/bin/sh\necho "$SLURM_PROCID $(hostname)" >>starts\n${rest}\n`,
    starts: '',
    'theirs.sbatch': `#!/bin/sh\n#SBATCH ${SIZE}\nsrun ./task\n`,
  });
  const { stdout, stderr, exitCode } = await execa('sh', ['-c', line], { cwd, env, input: 'in\n', reject: false });
  const starts = read(join(cwd, 'starts')).match(/.+/g)?.sort() ?? [];
  return { starts, stdout, stderr, exitCode, refusals: stderr.match(/^splace: .*refused.*/gm) ?? [] };
}

describeWith('slurm', 'spank')('the safety net', () => {
  const prolog = fileOf('prolog', '#!/bin/sh\n[ -z "$NOTES" ] || echo "site $*" >>"$NOTES"\n');
  useCluster({
    conf: `CliFilterPlugins=lua\nSrunProlog=${prolog}`,
    async prepare(folder) {
      writeFileSync(join(folder, 'cli_filter.lua'), FILTER);
      copyFileSync(join(await installPlugins(), 'plugstack.conf'), join(folder, 'plugstack.conf'));
    },
  });

  describe.each(Object.entries(WAYS))('%s', (_, line) => {
    test('a step that srun refuses runs once, unplaced, with one line that quotes the reason', async () => {
      expect(await attempt(line, 'exit 3', { REFUSE: '1' })).toMatchObject({
        starts: IN_BLOCKS,
        exitCode: 3,
        refusals: [expect.stringMatching(`refused the placed step \\(.*${REASON}\\); the job runs as plain srun$`)],
      });
    });

    test('a task that exits 1 at once is not run again, even if it sounds like srun', async () => {
      const result = await attempt(line, 'echo "srun: error: Unable to create step" >&2; exit 1');
      expect(result).toMatchObject({ starts: PLACED, exitCode: 1, refusals: [] });
    });
  });

  test.each(['at the login prompt', 'in a converted script', 'through the SPANK plugin'])(
    '%s, strictness makes a refusal an error',
    async (way) => {
      expect(await attempt(WAYS[way], '', { REFUSE: '1', ...STRICT })).toMatchObject({
        starts: [],
        exitCode: 1,
        refusals: [expect.stringMatching(`error: .*${REASON}`)],
      });
    },
  );

  test("the plain step has a stored plan's number of ranks", async () => {
    const line = `$SPLACE plan -Q ${SIZE} ${OURS} -o plan && $SPLACE run --plan plan ./task`;
    expect((await attempt(line, '', { REFUSE: '1' })).starts).toEqual(IN_BLOCKS);
  });

  test('the plain step still has all of stdin', async () => {
    expect((await attempt(WAYS['under salloc'], 'cat', { REFUSE: '1' })).stdout).toBe('in\nin\nin\nin');
  });

  test.each([
    ['fails after the tasks have run', '"$srun" "$@"; echo "srun: error: no" >&2; exit 1'],
    [
      'drops our prolog',
      'for word; do shift; case $word in --prolog=*) ;; *) set -- "$@" "$word" ;; esac; done; exec "$srun" "$@"',
    ],
  ])("a site's srun that %s makes nothing run twice", async (_, script) => {
    const folder = folderOf({
      srun: `#!/bin/sh\nsrun=$(PATH=\${PATH#*:} command -v srun)\ncase $* in *arbitrary*) ;; *) exec "$srun" "$@" ;; esac\n${script}\n`,
    });
    const result = await attempt(`salloc -Q ${SIZE} env PATH=${folder}:$PATH $SPLACE run ${OURS} ./task`, 'exit 1');
    expect(result).toMatchObject({ starts: PLACED, exitCode: 1, refusals: [] });
  });

  test.each([{}, { REFUSE: '1' }])("the site's prolog, or the user's, runs once with %o", async (env) => {
    const own = fileOf('own', '#!/bin/sh\necho "own $*" >>"$NOTES"\n');
    const prologsOf = async (option) => {
      const notes = fileOf('notes', '');
      await attempt(`$SPLACE run ${SIZE} ${option} ./task`, '', { ...env, NOTES: notes });
      return read(notes).match(/^\w+(?= .*task$)/gm);
    };
    expect([await prologsOf(''), await prologsOf(`--prolog=${own}`)]).toEqual([['site'], ['own']]);
  });

  test('a step that is interrupted while it waits does not come back as plain srun', async () => {
    const mark = join(folderOf(), 'ran');
    const script = `srun -N2 sleep 100 & sleep 1; timeout --foreground 3 $SPLACE run -N2 touch ${mark}; kill $!; wait`;
    const { stderr } = await execa('salloc', ['-Q', '-N2', 'sh', '-c', script], { reject: false });
    expect([existsSync(mark), stderr]).toEqual([false, expect.not.stringContaining('refused')]);
  });

  test('more arguments than srun can give a prolog still run', async () => {
    const words = Array.from({ length: 3000 }, (_, index) => `${index}`);
    const { stdout } = await splace(['run', '-N2', '--prolog=none', 'sh', '-c', 'echo $#', 'sh', ...words]);
    expect(stdout).toBe('3000\n3000');
  });
});
