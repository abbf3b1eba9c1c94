import { cpSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { SPLACE, scratch } from '../lib/tools.js';

const MOST_STARTS = 4;
/** Summed over all links. MPI starts up over another network, so a job that has moved less has not begun its work. */
const BYTES_OF_A_START = 2 ** 18;

export class RunFailure extends Error {}

/**
 * Prepares a case with a store of its own, and returns the ways to time it. Each gives the seconds by the program's
 * `own` clock and by the `wall`. `onRepeat` hears of every start that is repeated.
 */
export async function openCase(job, lab, { steps, limitSeconds, logs }, onRepeat) {
  const folder = mkdtempSync(join(scratch, job.name));
  // All that this cache holds is libsplace.
  cpSync(join(scratch, 'cache'), join(folder, 'cache'), { recursive: true });
  const store = {
    SPLACE_CACHE_DIR: join(folder, 'cache'),
    SPLACE_PROFILE_DIR: join(folder, 'profiles'),
    SPLACE_DISCOVERY_DIR: join(folder, 'discoveries'),
    XDG_CONFIG_HOME: join(folder, 'config'),
  };
  const start = ([command, ...words], env) =>
    execa(command, words, {
      cwd: folder,
      env: { ...lab.env, ...store, ...env },
      extendEnv: false,
      stdin: 'ignore',
      all: true,
      reject: false,
      timeout: limitSeconds * 1000,
    });
  const prepared = job.prepare && (await start(job.prepare));
  if (prepared?.failed) throw failureOf('making its input', prepared);

  const time = async (label, launcher, env) => {
    for (let attempt = 1; ; attempt++) {
      const before = lab.readCounters();
      const result = await start([...launcher, ...job.command({ steps })], env);
      const links = [...lab.readCounters()].map(([link, bytes]) => [link, bytes - before.get(link)]);
      if (logs) keepLog(join(logs, `${job.name}-${label.replaceAll(' ', '-')}.start-${attempt}.log`), result, links);
      if (!result.failed) return readTimes(job, label, result);
      lab.cancelJobs();
      const hasBegun = links.reduce((sum, [, bytes]) => sum + bytes, 0) > BYTES_OF_A_START;
      if (hasBegun || attempt === MOST_STARTS) throw failureOf(label, result);
      console.error(`${job.title}, ${label}: failed at its start, and is repeated`);
      onRepeat(label);
    }
  };
  const common = ['-K', '--mpi=pmix'];
  const { nodes = lab.hostsBySwitch.length } = job;
  const shape = [
    ...common,
    '-w',
    `n[01-${`${nodes}`.padStart(2, '0')}]`,
    '-N',
    `${nodes}`,
    '--ntasks-per-node',
    `${job.ranksPerNode}`,
  ];
  return {
    folder,
    srun: (label, front = []) => time(label, ['srun', ...shape, ...front]),
    splace: (label, options = ['--pattern', 'auto'], env = {}) =>
      time(label, [...SPLACE, 'run', ...shape, ...options], env),
    discover: async () => {
      const options = ['--measure', '--mpicc=mpicc.openmpi', '-N', `${nodes}`, '--json'];
      const result = await start([...SPLACE, 'fabric', 'discover', ...options]);
      if (logs) keepLog(join(logs, `${job.name}-discover.log`), result, []);
      if (result.failed) throw failureOf('discovery', result);
      for (const _ of result.stderr.matchAll(/it is started again/g)) onRepeat('discovery');
      return { found: JSON.parse(result.stdout), wall: result.durationMs / 1000 };
    },
    hostfile: (label, hosts) => {
      const ranks = hosts.flatMap((host) => Array(job.ranksPerNode).fill(host));
      const path = join(folder, 'hostfile');
      writeFileSync(path, `${ranks.join('\n')}\n`);
      return time(label, ['srun', ...common, '-n', `${ranks.length}`, '-m', 'arbitrary'], { SLURM_HOSTFILE: path });
    },
  };
}

function readTimes({ title, clock }, label, result) {
  const { minutes = 0, seconds } = clock.exec(result.all)?.groups ?? {};
  if (seconds === undefined) throw failureOf(label, result);
  const times = { own: 60 * Number(minutes) + Number(seconds), wall: result.durationMs / 1000 };
  const lastLine = result.stderr.match(/^splace: .*/gm)?.at(-1);
  console.error(`${title}, ${label}: ${times.own.toFixed(1)} s, and ${times.wall.toFixed(1)} s by the wall`);
  if (lastLine) console.error(`  ${lastLine}`);
  return times;
}

function failureOf(label, { all = '', failed, timedOut, exitCode, signal, code }) {
  console.error(all.split('\n').slice(-20).join('\n'));
  if (timedOut) return new RunFailure(`${label} reached the time limit`);
  return new RunFailure(failed ? `${label} ended with ${exitCode ?? signal ?? code}` : `${label} printed no time`);
}

function keepLog(path, { escapedCommand, all }, links) {
  const counters = links.map((row) => row.join(' '));
  writeFileSync(path, [`$ ${escapedCommand}`, all, '', 'Bytes on each link:', ...counters, ''].join('\n'));
}
