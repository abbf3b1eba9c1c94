import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { inJob } from '../../src/discover/job.ts';
import { buildProber } from '../../src/discover/measure/build-prober.ts';
import { Prober } from '../../src/discover/measure/prober.ts';
import { choosePmi } from '../../src/launch/srun/pmi.ts';
import { inspectProgram } from '../../src/mpi/library.ts';
import { Cache } from '../../src/support/cache.ts';
import { silence } from '../../src/support/notices.ts';
import { jobsSoFar, queue, underSalloc, useCluster } from '../helpers/cluster.js';
import { describeWith, fileOf, folderOf, read, splace, splaceJson } from '../helpers/index.js';
import { MPICH_KIN } from '../helpers/mpis.js';

const DISCOVER = ['fabric', 'discover'];
const MEASURE = [...DISCOVER, '--measure', '--mpicc', MPICH_KIN.cc];
const linesOf = (text) => text.split('\n').filter((line) => line !== '' && !line.startsWith('#'));

/** Stand-ins for the nodes' own files and tools: `n01/sys/...` and `n01/bin/...` are what n01 finds. */
function standIns(files) {
  const root = folderOf(files);
  const node = `${root}/$SLURMD_NODENAME`;
  const prolog = `#!/bin/sh\necho "export HWLOC_FSROOT=${node}"\necho "export PATH=${node}/bin:$PATH"\n`;
  return `--task-prolog=${fileOf('prolog', prolog)}`;
}

/** The environment for an srun that runs `script` before each step of ours. */
function srunThat(script) {
  const srun = `#!/bin/sh\ncase $* in *--jobid*) ${script} ;; esac\nPATH=\${PATH#*:} exec srun "$@"`;
  return { env: { PATH: `${folderOf({ srun })}:${process.env.PATH}` } };
}

describeWith('slurm', MPICH_KIN.name)('fabric discover', () => {
  useCluster();

  describe('by asking', () => {
    test("writes Slurm's addresses as a file that --topology reads, and keeps them", async () => {
      const [file, store] = [join(folderOf(), 'found'), folderOf()];
      const { stdout } = await splace([...DISCOVER, '-w', 'n[03-06,16]', '-o', file], {
        env: { SPLACE_DISCOVERY_DIR: store },
      });
      expect(stdout).toBe("Slurm's topology addresses put 5 nodes on 3 leaves.");
      expect(linesOf(read(file)).map((line) => line.replace(/ .*\//, ' '))).toEqual([
        ...['n03 leaf01', 'n04 leaf01', 'n05 leaf02', 'n06 leaf02', 'n16 leaf04'],
      ]);
      expect((await splaceJson(['fabric', 'show', '--topology', file])).hosts).toHaveLength(5);
      expect(readdirSync(join(store, 'splace'))).toHaveLength(1);
    });

    test('takes the nodes of the job around it, or some of them', async () => {
      const script = ['', '-N2', '-w n06,n08', '-x n05', '-w n01', '-N5'].map(
        (options) => `$SPLACE fabric discover -Q ${options} 2>&1 | grep -o '^n0.\\|error.*' | xargs`,
      );
      const { stdout } = await underSalloc('-w n[05-08] -n 8', script.join('\n'));
      expect(stdout.split('\n')).toEqual([
        ...['n05 n06 n07 n08', 'n05 n06', 'n06 n08', 'n06 n07 n08'],
        'error: the job does not hold n01',
        'error: 5 nodes are asked for, and the job has 4',
      ]);
    });

    test('reads stand-ins for Slingshot, xnames, NVLink and LLDP, and outlasts a tool that hangs', async () => {
      const uuid = '7b968a6d-c8aa-45e1-9e07-e1e51be99c31';
      const neighbour = (name) => {
        const chassis = { [name]: { id: { value: '1' }, descr: 'long '.repeat(2000) } };
        return `#!/bin/sh\ncat <<'END'\n${JSON.stringify({ lldp: { interface: { eth0: { chassis } } } })}\nEND`;
      };
      const prolog = standIns({
        'n01/sys/class/net/hsn0/address': '02:00:00:00:28:d2\n',
        'n02/sys/class/net/hsn0/address': '02:00:00:00:30:12\n',
        'n01/etc/cray/xname': 'x1000c1s0b0n0',
        'n01/bin/nvidia-smi': `#!/bin/sh\necho ${uuid}, 7`,
        'n02/bin/nvidia-smi': '#!/bin/sh\nsleep 1000',
        'n01/bin/lldpctl': neighbour('$(id) a/b'),
        'n02/bin/lldpctl': neighbour('tor2'),
      });
      const ask = (...options) => splaceJson([...DISCOVER, '-w', 'n[01-02]', prolog, ...options]);
      const found = await ask();
      expect(found).toMatchObject({ shape: 'dragonfly', source: 'slingshot' });
      expect(found.hosts).toEqual([
        { host: 'n01', path: ['group5', 'switch3'], domain: `${uuid}.7` },
        { host: 'n02', path: ['group6', 'switch0'] },
      ]);
      expect(found.sources.map(({ name, nodes, hung }) => `${name} ${nodes} ${hung}`.trim())).toEqual([
        ...['slingshot 2', 'slurm 2', 'xname 1', 'lldp 2', 'nvlink 1 n02'],
      ]);
      expect((await ask('--source', 'lldp')).hosts.map(({ path }) => path[0])).toEqual(['$(id)%20a%2Fb@1', 'tor2@1']);
    });

    test('does without a node that answers nothing', async () => {
      const prolog = fileOf('prolog', '#!/bin/sh\n[ $SLURMD_NODENAME != n02 ] || echo export PATH=/nonexistent');
      const { hosts, unplaced, silent } = await splaceJson([...DISCOVER, '-w', 'n[01-03]', `--task-prolog=${prolog}`]);
      expect([hosts.map(({ host }) => host), unplaced, silent]).toEqual([['n01', 'n03'], [], ['n02']]);
    });

    test('says flat and keeps nothing where no node knows its switch', async () => {
      const { stdout, stderr } = await splace([...DISCOVER, '-w', 'n01', '--source', 'xname']);
      expect(stdout).toMatch(/^# Flat: no node knows its switch.*--measure.*\nshape: flat\nn01$/);
      expect(stderr).toContain('too little to be kept');
    });
  });

  describe('by measuring', () => {
    test("the prober carries each flow to its target, and no more than a round's most", async () => {
      const { env } = process;
      const program = await buildProber(MPICH_KIN.cc, new Cache(folderOf()), env);
      const { words } = await choosePmi({ line: { options: [] }, env }, await inspectProgram(program, env), silence);
      const options = [{ name: 'nodes', value: '4', scope: 'both', words: ['-N4'] }];
      await inJob({ options, env, seconds: 1, fewestNodes: 4 }, async (job) => {
        const prober = new Prober(job, program, words, silence);
        const flows = [0, 1, 3].map((source, index) => ({ source, target: [1, 0, 2][index] }));
        for (const messageBytes of [1000, 2 ** 20]) {
          const arrivals = await prober.run({ flows, seconds: 0.01, messageBytes, mostMessages: 3 });
          expect(arrivals.map(({ bytes }) => bytes)).toEqual(Array(3).fill(3 * messageBytes));
        }
        await prober.close();
      });
    });

    // The nodes share one machine's cores, so what is found says nothing.
    test('starts the prober again if it fails, keeps to the bound on bytes, and writes a topology', async () => {
      const file = join(folderOf(), 'found');
      const failsOnce = srunThat(`mkdir ${file}.tried 2>/dev/null && { echo 'srun: error: not now' >&2; exit 1; }`);
      const { stdout, stderr } = await splace(
        [...MEASURE, '-N4', '--max-bytes=8G', '--max-time=20', '-o', file, '--json'],
        failsOnce,
      );
      expect(stderr).toContain('the prober did not start (not now); it is started again');
      const found = JSON.parse(stdout);
      expect(found.linkRate).toBeGreaterThan(0);
      expect(found.bytes).toBeLessThanOrEqual(4 * 8 * 2 ** 30);
      expect((await splaceJson(['fabric', 'show', '--topology', file])).hosts).toEqual(
        found.hosts.map(({ host }) => host),
      );
    });

    test.each([
      ['a bound that allows no flow', ['--max-bytes=1K'], ':', '--max-bytes leaves no room to time a flow'],
      ['a step that never starts', [], 'echo srun: error: never >&2; exit 1', 'the prober did not start (never)'],
      ['a missing compiler', ['--mpicc=absent'], ':', 'there is no program absent'],
    ])('names %s, and writes nothing', async (_, options, script, message) => {
      const file = join(folderOf(), 'found');
      const words = [...DISCOVER, '--measure', '-N4', '-o', file, ...options];
      const { stderr, exitCode } = await splace(words, {
        env: { ...srunThat(script).env, SPLACE_MPICC: MPICH_KIN.cc },
      });
      expect([stderr, exitCode, existsSync(file)]).toEqual([expect.stringContaining(`error: ${message}`), 1, false]);
    });
  });

  test.each([
    ['asking', DISCOVER],
    ['measuring', MEASURE],
  ])('an interrupt while %s ends the step, in a job that is not its own', async (_, words) => {
    const folder = folderOf({ prolog: '#!/bin/sh\ntouch "$0.ran"\nexec sleep 1000' });
    const { stdout, stderr } = await execa('salloc', ['-N4', '--no-shell']);
    const [job] = /(?<=job allocation )\d+/.exec(stdout + stderr);
    try {
      const running = splace([...words, `--jobid=${job}`, `--task-prolog=${folder}/prolog`, '-o', `${folder}/found`]);
      await expect.poll(() => existsSync(`${folder}/prolog.ran`), { timeout: 60_000 }).toBe(true);
      running.kill('SIGINT');
      expect([(await running).exitCode, existsSync(`${folder}/found`)]).toEqual([130, false]);
      const steps = async () => (await execa('squeue', ['--steps', '--noheader', '--format=%j'])).stdout;
      await expect.poll(steps, { timeout: 60_000 }).not.toContain('splace');
      expect(await queue()).toEqual(['RUNNING']);
    } finally {
      await execa('scancel', [job]);
    }
  });

  test.each([
    ['', 'must be told which nodes to take'],
    ['--measure -N3', 'it takes at least 4 nodes, and there are 3'],
    ['-N2 hostname', 'does not take "hostname"'],
    ['-N2 --label', 'does not take --label'],
    ['-N2 --mesure', 'did you mean --measure?'],
    ['-N2 --frobnicate', 'srun does not take these options'],
    ['-N4 --measure --max-bytes lots', 'must be a size such as'],
    ['-N4 --measure --source lldp', 'cannot also be provided'],
    ['-N2 -o /nonexistent/found', 'there is no such folder'],
  ])('refuses %j before it allocates', async (options, message) => {
    const before = await jobsSoFar();
    const { stderr, exitCode } = await splace(`fabric discover ${options}`.trim());
    expect([stderr, exitCode, await jobsSoFar()]).toEqual([expect.stringContaining(message), 2, before]);
  });
});
