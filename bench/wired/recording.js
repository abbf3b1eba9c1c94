// What recording costs a program: srun with and without libsplace, in turns.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { table } from '../lib/tools.js';
import { RunFailure } from './runs.js';

export const recording = { measure, print };

async function measure(runs, { lab, libsplace, runCount }) {
  const [plain, recorded] = [[], []];
  for (let run = 1; run <= runCount; run++) {
    const profile = join(runs.folder, `${run}.profile`);
    const front = ['env', `LD_PRELOAD=${libsplace}:${lab.env.LD_PRELOAD}`, `SPLACE_PROFILE=${profile}`];
    const turns = [
      async () => plain.push(await runs.srun(`plain run ${run}`)),
      async () => recorded.push(await runs.srun(`recorded run ${run}`, front)),
    ];
    // Neither always goes first, in case the machine's speed drifts.
    for (const turn of run % 2 ? turns : turns.reverse()) await turn();
    if (!existsSync(profile)) throw new RunFailure(`recorded run ${run} left no profile`);
  }
  return { plain, recorded };
}

function print(results) {
  const row = table(
    "Seconds under srun by the program's own clock: the median, and the range",
    ...['Case', 'Plain', 'Recorded', 'Ratio', 'Ratio by the wall'],
  );
  for (const { job, plain, recorded } of results) {
    const ratio = (clock) => (medianOf(recorded, clock) / medianOf(plain, clock)).toFixed(3);
    row(job.title, spreadOf(plain), spreadOf(recorded), ratio('own'), ratio('wall'));
  }
}

function medianOf(runs, clock) {
  const seconds = runs.map((times) => times[clock]).sort((a, b) => a - b);
  return (seconds[(seconds.length - 1) >> 1] + seconds[seconds.length >> 1]) / 2;
}

function spreadOf(runs) {
  const seconds = runs.map(({ own }) => own);
  return `${medianOf(runs, 'own').toFixed(2)} (${Math.min(...seconds).toFixed(2)} to ${Math.max(...seconds).toFixed(2)})`;
}
