// Runs every command that prints JSON, with enough given for its optional keys to appear.
import { join } from 'node:path';
import { compile, fileOf, fixture, folderOf, SMALL_FLAGS, splace } from '../helpers/index.js';
import { profileFile, ranksFrom } from '../helpers/profiles.js';

/** Here the keys are data, such as adapters' names, or they are listed under `plan`. */
const OPAQUE = /\.(verbsPorts|env|constants)$|^(score|run) \.(views|plan)$|\.tuning\.candidates\[\]\.levels$/;
const STENCIL = ['-N4', '-n16', '--pattern', 'stencil:4x4,periodic', ...SMALL_FLAGS];
const GPUS = ['--node-topology', 'examples/gpu-node.txt', '--gpu-pattern', 'ring'];
const [CABLING, ROUTES] = ['ibnetdiscover.txt', 'opensm-lfts.dump'].map((name) =>
  fixture(`fabric/degraded/${name}.gz`),
);

/** The keys at each place in each command's JSON, as in `{ 'plan .ranks[]': ['host'] }`. */
export async function jsonKeys() {
  const found = {};
  const options = { env: { SPLACE_MPICC: 'mpicc.mpich' }, reject: true };
  const ask = async (command, ...words) => {
    const { stdout } = await splace([...command.split(' '), '--json', ...words.flat()], options);
    collect(JSON.parse(stdout), `${command} `, found);
  };
  const halo = compile('mpicc.mpich', 'halo', 'examples/halo.c');
  await splace(['run', '-N2', '--pattern', 'auto:named', halo], options);

  await ask('plan', STENCIL, GPUS, '--reorder', '--algorithm', 'aggregate');
  await ask('plan', '-N4', '--pattern', fixture('released/0.1.0/run.profile'), '--algorithm', 'aggregate');
  await ask(
    'plan',
    '-N8',
    '--pattern',
    'stencil:8x8,points=9,bytes=8',
    '--mapper=block',
    '--reorder',
    '--algorithm=auto',
  );
  const tuned = ['-N16', '--pattern=binomial-bcast,bytes=100K', '--mapper=block'];
  options.env.SPLACE_MPI = 'openmpi';
  await ask('plan', tuned, '--algorithm=auto');
  await ask('schedule', tuned, '--collective=bcast');
  const sums = profileFile(32, [{ members: ranksFrom(0, 32), calls: [['allreduce', 2 ** 20]] }]);
  await ask('plan', '-N16', '--pattern', sums, '--algorithm=auto');
  delete options.env.SPLACE_MPI;
  await ask('score', '--hostfile', fileOf('hosts', 'n[01,05]*2\n'), '--pattern', 'ring', SMALL_FLAGS);
  await ask('select', '-N2');
  await ask('select', '-N2', '--print-switches');
  await ask('run', '--dry-run', STENCIL, 'true');
  await ask('schedule', '-N8', '--pattern=stencil:4x4x4,points=27,periodic', '--collective=neighbor-alltoall');
  await ask('matching', fixture('released/0.1.0/run.trace'));
  await ask('matching', '-N16', '-n256', '--pattern=binomial-gather', '--collective=gather', '--algorithm=linear');
  await ask('fabric discover', '-N2');
  await ask('fabric show', '--topology', CABLING, '--routes', ROUTES);
  await ask('fabric route', 'n01', 'n16', SMALL_FLAGS);
  await ask('fabric route', 'n01', 'n16');
  await ask('runtime build');
  await ask('runtime calibrate', '-o', join(folderOf(), 'costs.json'), '--', '-N2', '--ntasks-per-node=2');
  await ask('compare', '--trials=1', '-N2', halo);
  await ask('profiles list');
  await ask('profiles show');
  await ask('profiles forget', halo);
  await ask('doctor', '--no-job');
  return found;
}

function collect(value, place, found) {
  if (Array.isArray(value)) for (const item of value) collect(item, `${place}[]`, found);
  else if (value !== null && typeof value === 'object' && !OPAQUE.test(place)) {
    found[place.trim()] = [...new Set([...(found[place.trim()] ?? []), ...Object.keys(value)])];
    for (const [key, inner] of Object.entries(value)) collect(inner, `${place}.${key}`, found);
  }
}
