// Real programs, timed on the wired lab's slow links. docs/contributing.md has the variables.
import { buildRuntime } from './lib/mpi.js';
import { collectives } from './wired/collectives.js';
import { discovery } from './wired/discovery.js';
import { withLab } from './wired/lab.js';
import { placement } from './wired/placement.js';
import { recording } from './wired/recording.js';
import { openCase, RunFailure } from './wired/runs.js';
import { readSettings } from './wired/settings.js';
import { training } from './wired/training.js';

const MEASURES = { placement, recording, collectives, training, discovery };

const settings = readSettings(MEASURES);
const { measure, print } = MEASURES[settings.measure];
const libsplace = buildRuntime('mpicc.openmpi');
const [results, failures, repeats] = [[], [], []];
for (const job of settings.cases) {
  try {
    await withLab(job, async (lab) => {
      const runs = await openCase(job, lab, settings, (label) => repeats.push(`${job.title}, ${label}`));
      results.push({ job, ...(await measure(runs, { ...settings, job, lab, libsplace })) });
    });
  } catch (error) {
    if (!(error instanceof RunFailure)) throw error;
    failures.push(`${job.title} is missing from these figures: ${error.message}.`);
  }
}

if (results.length > 0) print(results);
console.log(`
The programs, their libraries and Slurm are real. The network is emulated, and so slow that the runs are bound by it. On a real
fabric a job gains only in the share of its time that it communicates.

Runs that failed before they had used the network, and were repeated: ${repeats.length}${repeats.length ? ` (${repeats.join('; ')})` : ''}.`);
for (const failure of failures) console.log(failure);
process.exitCode = failures.length > 0 ? 1 : 0;
