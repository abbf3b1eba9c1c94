import { closeSync, fstatSync, openSync, readFileSync } from 'node:fs';
import { checkLimit } from '../input/limits.js';
import type { Plan } from '../plan/plan.js';
import { readPlan } from '../plan/plan-file.js';
import { at, InputError, reasonOf } from '../support/errors.js';
import { whyExposed } from '../support/trust.js';

/** The plan of `--plan`. The open file is judged, and not its name, so it may lie in a folder that others share. */
export function loadTrustedPlan(file: string): Plan {
  return readPlan({ name: file, stored: at({ file }, () => readTrusted(file)) });
}

function readTrusted(file: string): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const status = fstatSync(descriptor);
    const exposure = whyExposed('the plan', status);
    if (exposure) throw new InputError(exposure, { hint: 'If you trust it, run a copy that only you can write to.' });
    checkLimit('bytes', status.size);
    return readFileSync(descriptor);
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`cannot read: ${reasonOf(error)}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
