// `splace fabric discover --measure` on labs whose Slurm knows no topology, and what LAMMPS gains from its answer.
import { createHash } from 'node:crypto';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { table } from '../lib/tools.js';
import { CASES } from './cases.js';

const LINK_MBIT = Number(process.env.LAB_MBIT ?? 10);
const LEAF_SIZE = 4;

const lab = (title, cabling, { uplink = 1, spines = 1, ...more } = {}) => ({
  ...more,
  title,
  cabling,
  uplinkMbit: spines * uplink * LINK_MBIT,
  variables: { LAB_TOPOLOGY: 'none', LAB_UPLINK_MBIT: `${uplink * LINK_MBIT}`, LAB_SPINES: `${spines}` },
});

const seeded = (name, seeds, title, cable) =>
  Object.fromEntries(seeds.map((seed) => [`${name}${seed}`, lab(`${title} ${seed}`, cable(`${name}${seed}`))]));

const usual = {
  ordered: lab('Ordered', 'ordered'),
  interleaved: lab('Interleaved', 'interleaved', CASES.cube),
  crossed: lab('Crossed', '1122334443322114'),
  ...seeded('random', [1, 2, 3, 4], 'Random', (seed) => shuffle('1111222233334444', seed)),
  ...seeded('uneven', [1, 2, 3], 'Uneven', unevenCabling),
  untapered: lab('No taper', 'interleaved', { uplink: LEAF_SIZE }),
};

const cases = {
  ...usual,
  moderate: lab('Taper of 2:1', shuffle('1111222233334444', 'moderate'), { uplink: 2 }),
  spines: lab('Two spines', shuffle('1111222233334444', 'spines'), { spines: 2 }),
};

export const discovery = { cases, usualCases: Object.keys(usual), measure, print };

function bytesOf(seed) {
  return createHash('sha256').update(seed).digest();
}

function shuffle(digits, seed) {
  const keyed = [...digits].map((digit, index) => ({ digit, key: bytesOf(`${seed} ${index}`) }));
  return keyed
    .sort((a, b) => a.key.compare(b.key))
    .map(({ digit }) => digit)
    .join('');
}

/** Each leaf has a node, and the other twelve fall where they may. */
function unevenCabling(seed) {
  return shuffle(`1234${[...bytesOf(seed).subarray(0, 12)].map((byte) => 1 + (byte % 4)).join('')}`, seed);
}

async function measure(runs, { job, lab: { leaves, topology } }) {
  const { found, wall } = await runs.discover();
  const keyOf = (groups) =>
    groups
      .map((hosts) => hosts.toSorted().join())
      .sort()
      .join(' ');
  const isTapered = leaves.some(({ length }) => length * LINK_MBIT > job.uplinkMbit);
  const groups = [...found.leaves.map(({ hosts }) => hosts), ...found.alone.map((host) => [host])];
  const isRight = isTapered ? keyOf(groups) === keyOf(leaves) : found.flatness === 'no-taper';
  console.error(
    `${job.title}: ${isRight ? 'right' : `wrong (${found.flatness ?? keyOf(groups)})`} in ${wall.toFixed(1)} s`,
  );
  const result = { found, wall, isTapered, isRight, sizes: leaves.map(({ length }) => length) };
  if (job.command === undefined) return result;
  const plain = await runs.srun('srun');
  await runs.splace('recording');
  // Both start from that profile, and neither may learn from the other.
  const placed = (label, options) => {
    const profiles = join(runs.folder, label);
    cpSync(join(runs.folder, 'profiles'), profiles, { recursive: true });
    return runs.splace(label, ['--pattern', 'auto', ...options], { SPLACE_PROFILE_DIR: profiles });
  };
  const told = await placed('true topology', ['--topology', topology]);
  return { ...result, program: { plain, told, discovered: await placed('discovered topology', []) } };
}

function print(results) {
  const row = table(
    `Discovery by measuring, on 16 nodes with links of ${LINK_MBIT} Mbit/s. Seconds are those of the whole command.`,
    ...['Case', 'Nodes on each leaf', 'Answer', 'Right', 'Seconds', 'Rounds', 'Probes', 'MiB'],
    ...['Link, Mbit/s', 'Uplinks, Mbit/s', 'True uplink', 'Confidence'],
  );
  const mbit = (gigabits) => (1000 * gigabits).toFixed(1);
  for (const { job, found, wall, isRight, sizes } of results) {
    const uplinks = found.leaves.flatMap(({ uplinkRate }) => uplinkRate ?? []);
    row(
      ...[
        job.title,
        sizes.join(', '),
        found.flatness ? `flat, ${found.flatness}` : `${found.leaves.length + found.alone.length} leaves`,
      ],
      ...[
        isRight ? 'yes' : 'no',
        wall.toFixed(1),
        `${found.rounds}`,
        `${found.probes}`,
        (found.bytes / 2 ** 20).toFixed(0),
      ],
      mbit(found.linkRate),
      uplinks.length > 0 ? `${mbit(Math.min(...uplinks))} to ${mbit(Math.max(...uplinks))}` : '-',
      ...[`${job.uplinkMbit}`, found.confidence.toFixed(3)],
    );
  }
  const tapered = results.filter(({ isTapered }) => isTapered);
  console.log(`\nCablings recovered exactly: ${tapered.filter(({ isRight }) => isRight).length} of ${tapered.length}.`);
  for (const { job, program } of results) if (program) printProgram(job, program);
}

function printProgram({ cabling }, { plain, told, discovered }) {
  const row = table(
    `${CASES.cube.title} on ${cabling} cabling, by the program's own clock`,
    ...['Launch', 'Seconds', 'Speed-up over srun'],
  );
  const launches = { srun: plain, 'splace, true topology': told, 'splace, discovered topology': discovered };
  for (const [name, { own }] of Object.entries(launches)) row(name, own, plain.own / own);
}
