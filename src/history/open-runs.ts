// A time limit or scancel may end splace with the job, and under the SPANK plugin it has gone before the job starts. So
// a run is noted before it starts, and whoever next needs its profile takes in what it has left.
import * as z from 'zod/mini';
import { readRecorded, tidyRecorded } from '../libsplace/files/recorded.js';
import { readProfile } from '../pattern/profile/read.js';
import { writeAtomically } from '../support/atomic-write.js';
import { discard, isRunningHere } from '../support/drafts.js';
import { SplaceError } from '../support/errors.js';
import { learn, type Recording, startedRunSchema } from './learn.js';
import { measurementOf } from './measure.js';
import type { ProfileStore } from './profile-store.js';
import { idOf, isSameJob, type RunKey } from './run-key.js';

const FOLDER = 'open';
/** A launch reads no more than this many, however many jobs of an array are running. */
const MOST_AT_ONCE = 4;
/** Checkpoints grow rarer as a job goes on. One that is older than this, and than the job then was, is the last. */
const QUIET_SECONDS = 3600;

const openRunSchema = z.extend(startedRunSchema, {
  /** Where libsplace records it, and whether the user has asked for that file. */
  path: z.string(),
  isAskedFor: z.boolean(),
  /** The splace that waits for it. */
  watcher: z.optional(z.string()),
  /** How long it had run when it was last learnt from. */
  learntAt: z.optional(z.number()),
});

export type OpenRun = z.infer<typeof openRunSchema>;

export function noteRun({ files }: ProfileStore, open: OpenRun): void {
  files.store(FOLDER, `${open.run.id}.json`, JSON.stringify(open));
}

export function closeRun({ files }: ProfileStore, { run }: OpenRun): void {
  files.remove(FOLDER, `${run.id}.json`);
}

export function openRecording(path: string): Recording | undefined {
  const text = readRecorded(path);
  return text && { text, profile: readProfile(text, path) };
}

/** Leaves one whole file if the user has asked for it, and else nothing. */
export function closeRecording(path: string, isAskedFor: boolean, recording?: Recording): void {
  if (isAskedFor && recording?.profile.isComplete === false) writeAtomically(path, recording.text);
  tidyRecorded(path);
  if (!isAskedFor) discard(path);
}

/** Learns from the runs that nobody saw to their end: those of one job, or without `key` all. */
export function catchUp(store: ProfileStore, key?: RunKey): void {
  const { files } = store;
  let left = key ? MOST_AT_ONCE : Number.POSITIVE_INFINITY;
  for (const name of files.names(FOLDER)) {
    const open = files.read(openRunSchema, FOLDER, name);
    if (open === undefined || (key && !isSameJob(open.key, key)) || isRunningHere(open.watcher)) continue;
    if (left-- === 0) return;
    try {
      catchUpWith(store, open);
    } catch (error) {
      // Nothing can be learnt from it, and this launch is not the one to blame.
      if (!(error instanceof SplaceError)) throw error;
      closeRun(store, open);
    }
  }
}

/** So that a profile that has been forgotten does not come back from a run that was killed. */
export function abandonRuns(store: ProfileStore, ids: readonly string[]): void {
  for (const name of store.files.names(FOLDER)) {
    const open = store.files.read(openRunSchema, FOLDER, name);
    if (open && [idOf(open.key), open.placedBy].some((id) => id && ids.includes(id))) closeRun(store, open);
  }
}

function catchUpWith(store: ProfileStore, open: OpenRun): void {
  const recording = openRecording(open.path);
  const elapsed = (recording && measurementOf(recording.profile)?.elapsed) ?? 0;
  const age = (Date.now() - Date.parse(open.run.startedAt)) / 1000;
  const hasEnded = recording?.profile.isComplete || age > 2 * elapsed + QUIET_SECONDS;
  // What it had left by the last look has been learnt, and must not undo what later runs have taught.
  const isNew = recording !== undefined && elapsed !== open.learntAt;
  if (isNew || (hasEnded && open.learntAt === undefined)) learn(store, open, recording);
  if (hasEnded) {
    closeRun(store, open);
    closeRecording(open.path, open.isAskedFor, recording);
  } else if (isNew) noteRun(store, { ...open, learntAt: elapsed });
}
