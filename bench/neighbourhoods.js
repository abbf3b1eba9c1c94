// Neighbourhood schedules: the real executor in SimGrid.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createJob, described, placeWithSplace, randomFractions } from './lib/jobs.js';
import { writePlatform } from './lib/platform.js';
import { calibrate, compileCharged, smpirunCharged } from './lib/simgrid.js';
import { geometricMean, scratch, table, timed } from './lib/tools.js';

const RANKS = 1024;
const SIZES = [8, 64, 4096, 65_536, 2 ** 20];
/** For one rank. SimGrid holds all ranks in one process. */
const MOST_SCRATCH_BYTES = 2 ** 26;
const GRAPHS = {
  'Moore(3,2)': described('stencil:16x8x8,points=125,radius=2,periodic'),
  'random 0.2': async () => ({
    ranks: RANKS,
    flows: randomFractions(RANKS ** 2).flatMap((chance, pair) =>
      chance < 0.2 && pair % (RANKS + 1) ? [[Math.floor(pair / RANKS), pair % RANKS, 1]] : [],
    ),
  }),
};

function writeGraph({ ranks, flows }) {
  const lists = Array.from({ length: ranks }, () => [[], []]);
  for (const [source, target] of flows) {
    lists[target][0].push(source);
    lists[source][1].push(target);
  }
  const parts = lists.map(([sources, targets]) => [sources.length, targets.length, ...sources, ...targets]);
  const offsets = [ranks];
  for (const { length } of parts.slice(0, -1)) offsets.push(offsets.at(-1) + length);
  writeFileSync(join(scratch, 'graph'), Int32Array.from([offsets, ...parts].flat()));
}

async function simulate() {
  const program = compileCharged('neighbours');
  const row = table(
    `Simulated microseconds on ${RANKS} ranks, with the predicted ones in brackets`,
    'Graph',
    'Collective',
    'Bytes',
    'Direct',
    'auto',
    'Its choice',
    'Direct / auto',
  );
  const errors = [];
  for (const [name, flows] of Object.entries(GRAPHS)) {
    const job = await createJob({ fabric: 'tapered', perNode: 16, flows });
    const platform = writePlatform(job);
    const costs = ['--costs', calibrate(platform, job, smpirunCharged)];
    const { placement } = placeWithSplace(job, ...costs, '--runtime-plan', 'runtime-plan', '-o', 'plan');
    const { schedules } = JSON.parse(readFileSync(join(scratch, 'plan'), 'utf8'));
    const directs = new Map();
    writeGraph(job);
    for (const { collective, ranges } of schedules.filter((set) => set.collective.startsWith('neighbor'))) {
      const chosenAt = (bytes) => ranges.find(({ upTo = Infinity }) => bytes <= upTo).algorithm;
      const cellOf = (algorithm, bytes) => {
        const asked = ['--collective', collective, '--algorithm', algorithm, '--bytes', `${bytes}`, '--json'];
        const figures = JSON.parse(timed([...job.command.with(2, 'schedule'), ...costs, ...asked]).stdout);
        const guess = 1e6 * figures.seconds;
        if (figures.scratchBlocks * bytes > MOST_SCRATCH_BYTES) return { text: `(${guess.toFixed(1)})` };
        const command = [program, 'graph', collective.slice(9), `${bytes}`];
        const env = { SPLACE_RUNTIME_PLAN: algorithm === 'library' ? '' : 'runtime-plan' };
        const simulated = Number(smpirunCharged(platform, placement, command, env, guess / 1e6));
        errors.push(Math.max(guess / simulated, simulated / guess));
        return { simulated, text: `${simulated} (${guess.toFixed(1)})` };
      };
      for (const bytes of SIZES) {
        // The direct exchange sends the same messages for both collectives.
        const direct = directs.get(bytes) ?? cellOf('library', bytes);
        directs.set(bytes, direct);
        // Where auto leaves the call to the library, both are the same exchange.
        const auto = chosenAt(bytes) === 'library' ? { ...direct, text: 'the same' } : cellOf(chosenAt(bytes), bytes);
        row(
          name,
          collective.slice(9),
          `${bytes}`,
          direct.text,
          auto.text,
          chosenAt(bytes),
          auto.simulated ? direct.simulated / auto.simulated : 'too large to simulate',
        );
      }
    }
  }
  console.log(
    `\nPredictions are off by a factor of ${geometricMean(errors).toFixed(2)} in the geometric mean, and ${Math.max(...errors).toFixed(2)} at most.`,
  );
}

await simulate();
