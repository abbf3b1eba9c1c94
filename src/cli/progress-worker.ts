import { writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import { STAGES } from '../support/progress.js';
import { CLEAR_LINE, SLOT } from './progress-state.js';

const QUIET_SECONDS = 2;
const state: Int32Array = workerData;
const began = Date.now();

setInterval(() => {
  const seconds = Math.floor((Date.now() - began) / 1000);
  if (seconds < QUIET_SECONDS) return;
  const percent = state[SLOT.percent] > 0 ? ` ${state[SLOT.percent]}%` : '';
  state[SLOT.drawn] = 1;
  // A worker's process.stderr goes through the main thread, which is busy.
  writeSync(2, `${CLEAR_LINE}splace: ${STAGES[state[SLOT.stage]]}${percent}, ${seconds} s`);
}, 200);
