import { resolve } from 'node:path';
import { buildRuntime, compile } from './mpi.js';
import { timed, writeScratch } from './tools.js';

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

/** The same for a program with `charges.c`. Events within a 500th of the `seconds` that it is expected to take are merged. */
export function smpirunCharged(platform, placement, command, seconds, { model = [], env } = {}) {
  const grain = Math.max(1e-9, seconds / 500).toPrecision(2);
  // SimGrid takes time by the square of the number of detached sends.
  return smpirun(
    platform,
    placement,
    command,
    ['smpi/send-is-detached-thresh:0', 'smpi/wtime:0', 'maxmin/precision:1e-3', `surf/precision:${grain}`, ...model],
    { GRAIN: grain, ...env },
  );
}

const charging = () => [
  resolve('bench/programs/charges.c'),
  buildRuntime('smpicc', '--static'),
  '-Wl,--wrap=memcpy,--wrap=PMPI_Isend,--wrap=PMPI_Irecv,-Bsymbolic',
];

export const compileCharged = (name) => compile('smpicc', name, ...charging());

/** Runs the program of `splace runtime calibrate` on the platform. Copying keeps its defaults, which `charges.c` has too. */
export function calibrate(platform, { hosts, perNode }) {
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
  const measured = [
    ...smpirunCharged(platform, placement, ['./calibrate'], 0).matchAll(/^splace-cost (?!copy)(\w+) (\S+)$/gm),
  ];
  const constants = Object.fromEntries(measured.map(([, name, value]) => [name, Number(value)]));
  return writeScratch('costs.json', [JSON.stringify({ format: 'splace-costs', version: 1, constants })]);
}
