import { writeSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { packagePath } from '../support/package-path.js';
import { type Progress, STAGES } from '../support/progress.js';
import { CLEAR_LINE, SLOT } from './progress-state.js';

/**
 * Shows how far slow work has come, if stderr is a terminal. Planning keeps this thread busy, so another one draws the
 * line, and only once two seconds have passed.
 */
export async function withProgress<T>(work: (progress?: Progress) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return work();
  const state = new Int32Array(new SharedArrayBuffer(4 * Object.keys(SLOT).length));
  const painter = new Worker(packagePath('dist/progress-worker.js'), { workerData: state }).on('error', () => {});
  try {
    return await work((stage, done) => {
      state[SLOT.stage] = STAGES.indexOf(stage);
      state[SLOT.percent] = 100 * done;
    });
  } finally {
    await painter.terminate();
    if (state[SLOT.drawn]) writeSync(2, CLEAR_LINE);
  }
}
