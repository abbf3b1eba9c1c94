import { resolve } from 'node:path';
import { buildRuntime, compile } from './mpi.js';
import { timed, writeScratch } from './tools.js';

export const PLAIN_MODEL = [
  'smpi/simulate-computation:no',
  'network/model:CM02',
  'network/crosstraffic:0',
  'smpi/shared-malloc-blocksize:67108864',
];
/** Without a cost for each message, nothing could beat sending them all at once. */
const WITH_OVERHEADS = [...PLAIN_MODEL, ...['os', 'ois', 'or'].map((kind) => `smpi/${kind}:0:2e-7:0`), 'smpi/wtime:0'];

/** Returns what the program prints. `placement` has the host of each rank. */
export function smpirun(platform, placement, command, { model = WITH_OVERHEADS, more = [], env } = {}) {
  const where = ['-np', `${placement.length}`, '-platform', platform, '-hostfile', writeScratch('ranks', placement)];
  return timed(
    [
      'smpirun',
      ...where,
      ...[...model, ...more].map((setting) => `--cfg=${setting}`),
      '--log=root.thres:warning',
      ...command,
    ],
    env,
  ).stdout;
}

export const compileWithRuntime = (name) =>
  compile('smpicc', name, buildRuntime('smpicc', '--static'), '-Wl,--wrap=memcpy,--wrap=PMPI_Isend,-Bsymbolic');

/** Runs the program of `splace runtime calibrate` on the platform. Copying keeps its defaults, as in `simulated.h`. */
export function calibrate(platform, { hosts, perNode }) {
  timed(['smpicc', '-O2', resolve('plugins/calibrate/calibrate.c'), '-o', 'calibrate']);
  const placement = [hosts[0], hosts[1], hosts.at(-1)].flatMap((host) => new Array(perNode).fill(host));
  const measured = [...smpirun(platform, placement, ['./calibrate']).matchAll(/^splace-cost (?!copy)(\w+) (\S+)$/gm)];
  const constants = Object.fromEntries(measured.map(([, name, value]) => [name, Number(value)]));
  return writeScratch('costs.json', [JSON.stringify({ format: 'splace-costs', version: 1, constants })]);
}
