import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { execa, execaSync } from 'execa';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { releaseOf } from '../../src/slurm/versions.ts';
import { BIN, compile } from './index.js';

export const SBATCH_WAIT = resolve('test/programs/sbatch-wait');

/** Starts the one-machine cluster for a suite, and checks after each test that no job is left on it. */
export function useCluster({ conf = '', node = '', cgroups = true, topology = '', prepare = () => {} } = {}) {
  const saved = { ...process.env };
  let folder;
  beforeAll(async () => {
    folder = mkdtempSync('/tmp/splace-cluster.');
    await prepare(folder);
    const env = {
      CLUSTER_CONF: conf,
      CLUSTER_NODE: node,
      CLUSTER_TOPOLOGY: topology,
      CLUSTER_CGROUPS: cgroups ? '' : 'no',
    };
    await execa('slurm/cluster', ['up', folder], { env });
    Object.assign(process.env, {
      SLURM_CONF: `${folder}/slurm.conf`,
      PATH: `${folder}/bin:${saved.PATH}`,
      SPLACE: BIN,
      UCX_TLS: 'self,sm',
      MPIR_CVAR_ENABLE_HEAVY_YIELD: '1',
      LD_PRELOAD: compile('cc', 'yield.so', '-shared', '-fPIC', 'test/programs/yield.c'),
    });
  });
  afterEach(async () => {
    try {
      await expect.poll(queue, { timeout: 20_000, interval: 100 }).toEqual([]);
    } catch (error) {
      // One test's leftovers must not fail all that follow.
      await execa('scancel', ['--me']);
      throw error;
    }
  });
  afterAll(async () => {
    delete process.env.LD_PRELOAD;
    Object.assign(process.env, saved);
    await execa('slurm/cluster', ['down', folder]);
    rmSync(folder, { recursive: true });
  });
}

/** In the sandbox the daemons are root's, and the tests are an ordinary user's. */
export function administer(command, args) {
  return existsSync('/run/splace/network') ? execa('sudo', ['-E', command, ...args]) : execa(command, args);
}

/** As a number that can be compared, such as 24.11. */
export function slurmRelease() {
  return releaseOf(execaSync('srun', ['--version']).stdout);
}

export async function queue(format = '%T') {
  return (await execa('squeue', ['--noheader', `--format=${format}`], { lines: true })).stdout;
}

/** The id that the next job will get, less one. It shows whether anything was submitted. */
export async function jobsSoFar() {
  return Number(/NEXT_JOB_ID\s*=\s*(\d+)/.exec((await execa('scontrol', ['show', 'config'])).stdout)[1]) - 1;
}

/** Runs a shell script under salloc. `$SPLACE` is the command. */
export function underSalloc(options, script, more = {}) {
  return execa('salloc', ['--quiet', ...options.split(' '), 'sh', '-c', script], {
    reject: false,
    timeout: 100_000,
    ...more,
  });
}

export const REPORT = ['sh', '-c', 'echo "$SLURM_PROCID $(hostname)"'];

/** The host of each rank, from lines of a rank and a host. */
export function hostsReported(stdout) {
  const hosts = [];
  for (const [, rank, host] of stdout.matchAll(/^(\d+) (\S+)$/gm)) hosts[Number(rank)] = host;
  return hosts;
}

export const leadersOf = (hosts) => hosts.map((host) => hosts.indexOf(host));

/** Collects a stream's text, and waits until it has something. */
export function watch(stream) {
  let text = '';
  stream.on('data', (chunk) => {
    text += chunk;
  });
  return async (pattern) => {
    for (let tries = 0; !pattern.test(text); tries++) {
      if (tries === 1500) throw new Error(`never saw ${pattern} in: ${text}`);
      await setTimeout(20);
    }
  };
}

/** Runs `work` while another job holds these nodes. It is given a function that ends that job early. */
export async function whileHolding(hosts, work) {
  const holder = execa('salloc', ['-Q', '-w', hosts, '--exclusive', 'sh', '-c', 'echo held; exec cat']);
  await watch(holder.stdout)(/held/);
  const release = async () => {
    holder.stdin.end();
    await holder;
  };
  try {
    return await work(release);
  } finally {
    await release();
  }
}
