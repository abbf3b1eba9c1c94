// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are shell
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { SBATCH_WAIT, useCluster } from '../helpers/cluster.js';
import { BIN, compile, describeWith, folderOf, read, splace } from '../helpers/index.js';

/** Each way to call srun, and whether it is placed. STEP becomes a step that prints the number of its row. */
const WAYS = [
  ['placed', `one() { srun STEP "$1"; }; export -f one; echo 1 | xargs -I{} bash -uc 'one {}'`],
  ['placed', `(IFS=/-; echo "[$(srun STEP)]")`],
  ['placed', 'echo "[`srun STEP`]"'],
  ['placed', 'cat <<E\n[$(srun STEP)]\nE'],
  ['placed', `echo in | timeout 60 env A=1 srun -n2 sh -c 'cat; exit 3' || echo "status $?"`],
  ['placed', 'srun --site-image ./image.sqsh --site-flag -n2 printenv IMAGE FLAG'],
  ['plain', 'env -u splace_run bash -uc "one bare"'],
  ['listed', `bash -c 'srun STEP'`],
  ['listed', 'env -i PATH="$PATH" SLURM_CONF="$SLURM_CONF" SLURM_JOB_ID="$SLURM_JOB_ID" srun STEP'],
  ['listed', 'launch="srun --label"; $launch STEP'],
  ['listed', 'cmd=(srun STEP); echo "${cmd[@]}"; "${cmd[@]}"'],
  ['listed', '${SRUN:-srun} STEP'],
  ['listed', '"$(command -v srun)" STEP'],
  ['listed', 'eval "srun STEP"'],
  ['listed', `trap 'srun STEP' EXIT`],
  ['listed', 'source ./steps || echo "status $?"'],
  ['listed', 'echo `echo \\`srun STEP\\``'],
  ['listed', 'bash <<E\nsrun STEP\nE', 1],
  ['listed', 'echo "srun STEP" | sh'],
  ['listed', './srun STEP'],
];
const FILES = {
  steps: 'srun -n1 -N1 echo sourced; false\n',
  srun: '#!/bin/sh\necho "my own $*"\n',
  wrap: 'srun() { echo wrapped; command srun "$@"; }\n',
  startup: 'echo "start-up file"\n',
};
const HEADER = '#SBATCH --nodes=2 --ntasks-per-node=2\n';
/** Only a placed step prints its plan. */
const PLAN = /^splace: .*\b\d+ ranks? on \d+ nodes?/gm;

describeWith('slurm', 'spank')('a script and its conversion', () => {
  useCluster({
    prepare(folder) {
      const plugin = compile('cc', 'site.so', '-shared', '-fPIC', 'test/programs/site-plugin.c');
      writeFileSync(join(folder, 'plugstack.conf'), `required ${plugin}\n`);
    },
  });

  /** Runs both and expects the same output and exit code. `edit` changes the converted text first. */
  async function compare(text, edit = (script) => script) {
    const cwd = folderOf({ ...FILES, 'job.sbatch': text });
    chmodSync(join(cwd, 'srun'), 0o755);
    const { stdout: script, stderr: notes } = await splace('batch job.sbatch', { cwd });
    const [original, converted] = await Promise.all(
      [text, `${edit(script)}\n`].map(async (input, index) => {
        const args = ['-o', `out${index}`, '-e', `err${index}`];
        const { exitCode } = await execa(SBATCH_WAIT, args, { cwd, input, reject: false });
        return { exitCode, stdout: read(join(cwd, `out${index}`)) };
      }),
    );
    const stderr = read(join(cwd, 'err1'));
    expect(converted, stderr).toEqual(original);
    return { ...converted, stderr, notes, plans: stderr.match(PLAN)?.length ?? 0 };
  }

  test('agree however srun is called, and each call is placed or listed', async () => {
    let text = `#!/usr/bin/env -S bash -e\n${HEADER}set -u\n`;
    const listed = [];
    for (const [row, [fate, way, below = 0]] of WAYS.entries()) {
      if (fate === 'listed') listed.push(text.split('\n').length + below);
      text += `${way.replace('STEP', `${fate === 'placed' ? '-n2' : '-n1 -N1'} echo row${row}.`)}\n`;
    }
    const { stdout, exitCode, stderr, notes, plans } = await compare(`${text}exit 7\n`);
    const placed = WAYS.filter(([fate]) => fate === 'placed').length;
    expect([exitCode, plans], stderr).toEqual([7, placed]);
    expect(notes).toContain(`${placed} srun lines`);
    expect([...notes.matchAll(/job\.sbatch:(\d+): left alone/g)].map(([, line]) => Number(line))).toEqual(listed);
    expect(WAYS.filter(([, way], row) => way.includes('STEP') && !stdout.includes(`row${row}.`))).toEqual([]);
    expect(stdout).toContain(`in\nstatus 3\n${'./image.sqsh\nbare\n'.repeat(2)}row0. bare\n`);
  });

  test("agree on the tasks' variables, and on signals, $! and exec", async () => {
    const { stdout, exitCode, stderr, plans } = await compare(`#!/bin/bash\n${HEADER}
f() { :; }; export -f f; export PS1=prompt BASH_ENV=./startup
srun env | grep -E '^(PS1|BASH_ENV|BASH_FUNC_f..|SHLVL|SLURM_NTASKS_PER_NODE|SLURM_JOB_NAME|splace_run)=' | sort
srun -n2 sh -c 'trap "exit 5" USR1; touch up$SLURM_JOB_ID.$SLURM_PROCID; while :; do sleep 0.1; done' &
until [ -e up$SLURM_JOB_ID.0 -a -e up$SLURM_JOB_ID.1 ] || ! kill -0 $!; do sleep 0.1; done
kill -USR1 $!; wait $!; echo "status $?"
exec srun -n2 sh -c 'exit 4'
echo never
`);
    expect([exitCode, plans], stderr).toEqual([4, 3]);
    expect(stdout).toMatch(/PS1=prompt\n.*SLURM_NTASKS_PER_NODE=2\n.*status 5\n$/s);
  });

  test('agree when splace has moved, when a path is another srun, and when a sourced file wraps srun', async () => {
    const root = BIN.replace(/bin\/[^/]+$/, '');
    const { stdout, stderr, plans } = await compare(
      `#!/bin/sh\n${HEADER}set -eu
mkdir bin$SLURM_JOB_ID; PATH=$PWD/bin$SLURM_JOB_ID:$PATH
ln -s /bin/false bin$SLURM_JOB_ID/splace; srun -n1 -N1 echo plain
ln -sf "$SPLACE" bin$SLURM_JOB_ID/splace; srun -n2 ./srun program
PATH=$PWD:$PATH /usr/bin/srun -n1 -N1 echo path
name=wrap; . ./$name
srun -n1 -N1 echo last
`,
      (script) => script.replaceAll(root, '/nonexistent/'),
    );
    expect([stdout, plans], stderr).toEqual(['plain\nmy own program\nmy own program\npath\nwrapped\nlast\n', 1]);
    expect(stderr).toMatch(/cannot start here.*not the srun on PATH.*a shell function/s);
  });
});
