import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join, resolve } from 'node:path';
import { execaSync } from 'execa';
import { scratch } from '../lib/tools.js';

const LAB = resolve('bench/wired/lab');
const LIMIT = { timeout: 120_000 };

// Without a handler a signal would skip what is to be done at exit.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
  process.on(signal, () => process.exit(128 + constants.signals[signal]));

/** Gives `use` a new lab, which is taken down however this process ends. */
export async function withLab({ cabling, variables }, use) {
  const folder = mkdtempSync(join(scratch, 'lab'));
  // In a session of its own, so that a second interrupt does not leave half of the daemons.
  const takeDown = () => spawnSync('setsid', ['--wait', LAB, 'down', folder], { stdio: ['ignore', 2, 2], ...LIMIT });
  // The scratch folder, with the daemons' pid files, goes at exit too.
  process.prependListener('exit', takeDown);
  try {
    const env = bringUp(folder, { LAB_CABLING: cabling, ...variables });
    const topology = join(folder, 'cabling.conf');
    const leaves = [...readFileSync(topology, 'utf8').matchAll(/Nodes=(\S+)/g)].map(([, hosts]) => hosts.split(','));
    const inLab = (command, ...words) => execaSync(command, words, { env, extendEnv: false, ...LIMIT }).stdout;
    return await use({
      env,
      topology,
      leaves,
      hostsBySwitch: leaves.flat(),
      readCounters: () => countersIn(inLab(LAB, 'counters', folder)),
      cancelJobs: () => inLab('scancel', '--partition=lab'),
    });
  } finally {
    takeDown();
    process.removeListener('exit', takeDown);
  }
}

/** Returns the whole environment for commands in the lab. It has nothing of a real job that we may be running in. */
function bringUp(folder, variables) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(SLURM|SRUN|SALLOC|SPLACE)_/.test(name));
  const { stdout } = execaSync('sh', ['-c', 'lines=$("$0" up "$1") && eval "$lines" && env -0', LAB, folder], {
    env: { ...Object.fromEntries(inherited), ...variables, OPENBLAS_NUM_THREADS: '1' },
    extendEnv: false,
    stderr: 'inherit',
    ...LIMIT,
  });
  return Object.fromEntries([...stdout.matchAll(/([^=\0]+)=([^\0]*)\0/g)].map(([, name, value]) => [name, value]));
}

/** The bytes so far in each direction of each cable. */
function countersIn(text) {
  const rows = text.split('\n').map((line) => line.split(' '));
  return new Map(rows.map(([from, to, , bytes]) => [`${from} ${to}`, Number(bytes)]));
}
