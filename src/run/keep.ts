// What is said and kept when a run has ended.
import type { Candidate } from '../history/choices.js';
import type { Recording } from '../history/learn.js';
import { callsIn, measurementOf } from '../history/measure.js';
import { closeRecording, type OpenRun, openRecording } from '../history/open-runs.js';
import type { Measurement } from '../history/past-run.js';
import { describeTime } from '../history/wording.js';
import type { RunRequest } from '../launch/request.js';
import { describeRun } from '../libsplace/files/summary.js';
import { keepForReport } from '../libsplace/recording.js';
import { discard } from '../support/drafts.js';
import { SplaceError } from '../support/errors.js';
import type { Outcome } from './execute.js';
import type { History } from './history.js';

export interface Ended {
  candidate: Candidate;
  /** Set under `--pattern auto`. */
  open?: OpenRun;
  outcome: Outcome;
}

/** Returns the lines for the user, of which the time is the last. */
export function keepOutcome(
  request: RunRequest,
  history: History,
  { candidate, open, outcome }: Ended,
): { lines: string[]; measured?: Measurement } {
  const { summary, files, decision } = outcome;
  const path = files.profile ?? open?.path;
  const isAskedFor = request.libsplace.record !== undefined;
  const lines = summary ? describeRun(summary) : [];
  const safely = <T>(work: () => T): T | undefined => withoutFailing(work, (message) => lines.push(message));
  const recording = path === undefined ? undefined : safely(() => openRecording(path));
  // First, since after a time limit there are only seconds left.
  const { lines: learnt = [], standings } = (open && safely(() => history.keep(open, outcome, recording))) ?? {};
  if (path !== undefined) safely(() => closeRecording(path, isAskedFor, recording));
  if (path && recording) lines.push(...describeRecording(recording, isAskedFor ? path : undefined));
  if (path && recording && isAskedFor)
    safely(() => keepForReport(path, files.summary, decision.kind === 'placed' ? decision.plan : undefined));
  if (files.summary) discard(files.summary);
  const measured = recording && measurementOf(recording.profile);
  const time = describeTime(outcome.seconds, measured, standings && { standings, candidate });
  return { lines: [...lines, ...learnt, ...(path === undefined ? [] : [time])], measured };
}

/** The job has started or ended, so a file that cannot be read or written must not change its exit code. */
export function withoutFailing<T>(work: () => T, say: (message: string) => unknown): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof SplaceError)) throw error;
    say(error.message);
    return undefined;
  }
}

function describeRecording({ profile }: Recording, path?: string): string[] {
  const calls = callsIn(profile);
  return [
    ...(calls === 0 ? ['no traffic was recorded'] : []),
    ...(path ? [`recorded ${calls} messages and collective calls in ${path}`] : []),
  ];
}
