// Collectives by splace's schedules, beside the library's default under srun.
import { table } from '../lib/tools.js';
import { COLLECTIVE_CASES } from './collective-cases.js';

const REORDER = ['--reductions', 'reorder'];

export const collectives = { cases: COLLECTIVE_CASES, runCount: 3, measure, print };

async function measure(runs, { job, runCount }) {
  const before = await runs.srun('srun before');
  const [learnt, forced] = [[], []];
  for (let run = 1; run <= runCount; run++)
    learnt.push(await runs.splace(`splace run ${run}`, ['--pattern', 'auto', ...REORDER]));
  for (const name of job.forced) forced.push(await runs.splace(name, ['--algorithm', name, ...REORDER]));
  return { before, learnt, forced, after: await runs.srun('srun after') };
}

function print(results) {
  const row = table(
    "Seconds by the program's own clock, with --reductions reorder. Speed-ups are over the mean of srun's two runs.",
    ...['Case', 'Ranks a node', 'Cabling', 'srun, before and after', '--pattern auto, runs in a row'],
    ...['Speed-up, last run', 'Speed-up, forced'],
  );
  const secondsOf = (...runs) => runs.map(({ own }) => own.toFixed(2)).join(', ');
  for (const { job, before, after, learnt, forced } of results) {
    const speedUp = ({ own }) => (before.own + after.own) / 2 / own;
    const named = forced.map((times, index) => `${job.forced[index]} ${speedUp(times).toFixed(2)}`).join('; ');
    const seconds = [secondsOf(before, after), secondsOf(...learnt)];
    row(job.title, `${job.ranksPerNode}`, job.cabling, ...seconds, speedUp(learnt.at(-1)), named);
  }
}
