import { bytesOf, isFolder, listFolder, readSource } from '../input/source.js';
import { isTrace } from '../pattern/profile/profile.js';
import { InputError } from '../support/errors.js';
import type { Notices } from '../support/notices.js';
import { type Analysis, analyse } from './analyse.js';
import { readTrace } from './read-trace.js';

export interface TraceAnalysis extends Analysis {
  trace: string;
  /** False if ranks reached their bound, or recording was paused. */
  whole: boolean;
  cutRanks: number[];
  paused: boolean;
}

/** `path` is a trace, or a folder for its latest. */
export function analyseTrace(path: string, notices: Notices): TraceAnalysis {
  const file = isFolder(path) ? latestIn(path, notices) : path;
  const { workload, cutRanks, hasPauses } = readTrace(bytesOf(readSource(file)), file);
  const whole = cutRanks.length === 0 && !hasPauses;
  return { trace: file, whole, cutRanks, paused: hasPauses, ...analyse(workload, { dropsUnmatched: hasPauses }) };
}

function latestIn(folder: string, notices: Notices): string {
  // Their names start with the time.
  const traces = listFolder(folder).filter(isTrace);
  const latest = traces.at(-1);
  if (latest === undefined)
    throw new InputError('the folder holds no .trace file', {
      file: folder,
      hint: 'Record one with `splace run --record DIR --record-matching`.',
    });
  if (traces.length > 1) notices.inform(`${folder} holds ${traces.length} traces, and ${latest} is used`);
  return latest;
}
