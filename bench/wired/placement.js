// Runs in a row under `--pattern auto`, beside plain srun and a hostfile sorted by switch.
import { geometricMean, table } from '../lib/tools.js';

const CLOCKS = { own: "the program's own clock", wall: 'the wall, with the launch and the planning' };

export const placement = { measure, print };

async function measure(runs, { lab, runCount }) {
  const before = await runs.srun('srun before');
  const sorted = await runs.hostfile('sorted hostfile', lab.hostsBySwitch);
  const placed = [];
  for (let run = 1; run <= runCount; run++) placed.push(await runs.splace(`splace run ${run}`));
  return { before, sorted, placed, after: await runs.srun('srun after') };
}

function print(results) {
  for (const [clock, words] of Object.entries(CLOCKS)) printClock(results, clock, words);
}

function printClock(results, clock, words) {
  const last = `run ${results[0].placed.length}`;
  const row = table(
    `Seconds by ${words}. Ratios are to the mean of srun's two runs.`,
    ...['Case', 'Cabling', 'srun, before and after', 'Sorted hostfile', 'splace, runs in a row'],
    ...['Speed-up, hostfile', `Speed-up, ${last}`, "Slowest run, of srun's time"],
  );
  const secondsOf = (...runs) => runs.map((times) => times[clock].toFixed(1)).join(', ');
  const ratios = results.map(({ job, before, after, sorted, placed }) => {
    const plain = (before[clock] + after[clock]) / 2;
    const hostfile = plain / sorted[clock];
    const speedUp = plain / placed.at(-1)[clock];
    const slowest = Math.max(...placed.map((times) => times[clock])) / plain;
    const seconds = [secondsOf(before, after), secondsOf(sorted), secondsOf(...placed)];
    row(job.title, job.cabling, ...seconds, hostfile, speedUp, slowest);
    return { hostfile, speedUp, slowest };
  });
  const all = (name) => ratios.map((ratio) => ratio[name]);
  const blanks = ['', '', '', ''];
  row('**Geometric mean**', ...blanks, geometricMean(all('hostfile')), geometricMean(all('speedUp')), '');
  row('**Worst**', ...blanks, Math.min(...all('hostfile')), Math.min(...all('speedUp')), Math.max(...all('slowest')));
}
