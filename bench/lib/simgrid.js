import { resolve } from 'node:path';
import { buildRuntime, compile } from './mpi.js';
import { timed, writeScratch } from './tools.js';

/** Seconds for each send and each receive. Without it nothing could beat sending all messages at once. */
const OVERHEAD = '2e-7';
const PLAIN_MODEL = [
  'smpi/simulate-computation:no',
  'network/model:CM02',
  'network/crosstraffic:0',
  'smpi/shared-malloc-blocksize:67108864',
];

/** Returns what the program prints. `placement` has the host of each rank. */
export function smpirun(platform, placement, command, model, env) {
  const where = ['-np', `${placement.length}`, '-platform', platform, '-hostfile', writeScratch('ranks', placement)];
  return timed(
    [
      'smpirun',
      ...where,
      ...[...PLAIN_MODEL, ...model].map((setting) => `--cfg=${setting}`),
      '--log=root.thres:warning',
      ...command,
    ],
    env,
  ).stdout;
}

/** The same for a program with `charges.c`. Events within a 150th of the `seconds` that it is expected to take are merged. */
export function smpirunCharged(platform, placement, command, env, seconds = 0) {
  const grain = seconds < 100e-6 ? '1e-7' : (seconds / 150).toPrecision(2);
  // SimGrid charges for a receive only after a detached send, and takes time by the square of the number of those.
  const model = [
    'smpi/send-is-detached-thresh:0',
    'smpi/wtime:0',
    'maxmin/precision:1e-3',
    `surf/precision:${seconds ? grain : 1e-9}`,
  ];
  return smpirun(platform, placement, command, model, { OVERHEAD, GRAIN: seconds ? grain : '1e-9', ...env });
}

/** For comparing with SimGrid's own collectives: it charges all messages alike, and only our copying is added. */
export function smpirunBeside(platform, placement, command, env) {
  const model = [
    'smpi/coll-selector:mvapich2',
    'smpi/wtime:0',
    'maxmin/precision:1e-3',
    'surf/precision:5e-8',
    ...['os', 'ois', 'or'].map((kind) => `smpi/${kind}:0:${OVERHEAD}:0`),
  ];
  return smpirun(platform, placement, command, model, { OVERHEAD: '0', GRAIN: '5e-8', ...env });
}

const charging = () => [
  resolve('bench/programs/charges.c'),
  buildRuntime('smpicc', '--static'),
  '-Wl,--wrap=memcpy,--wrap=PMPI_Isend,--wrap=PMPI_Irecv,-Bsymbolic',
];

export const compileCharged = (name) => compile('smpicc', name, ...charging());

/** Runs the program of `splace runtime calibrate` on the platform. Copying keeps its defaults, as in `charges.c`. */
export function calibrate(platform, { hosts, perNode }, run) {
  timed([
    'smpicc',
    '-O2',
    resolve('plugins/calibrate/calibrate.c'),
    ...charging(),
    '-Dmemcpy=memmove',
    '-o',
    'calibrate',
  ]);
  const placement = [hosts[0], hosts[1], hosts.at(-1)].flatMap((host) => new Array(perNode).fill(host));
  const measured = [...run(platform, placement, ['./calibrate']).matchAll(/^splace-cost (?!copy)(\w+) (\S+)$/gm)];
  const constants = Object.fromEntries(measured.map(([, name, value]) => [name, Number(value)]));
  return writeScratch('costs.json', [JSON.stringify({ format: 'splace-costs', version: 1, constants })]);
}
