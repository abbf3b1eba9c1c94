// Makes a profile of the checkpoints that libsplace leaves in a folder. `docs/runtime-files.md` describes them.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { limits } from '../../input/limits.js';
import { hashWords } from '../../support/word-hash.js';

const MARK = '\nsplace-checkpoint ';
const FRAME = /^\nsplace-checkpoint +(\d+) +(\d+) +(\d+) +(\d+)\n/;
const FRAME_BYTES = 63;

interface Checkpoint {
  rank: number;
  /** Counts the checkpoints of its rank. */
  number: number;
  /** The heading of the profile, and the rank's section. */
  text: Buffer;
}

/** The latest run that has a whole checkpoint there, if it started after `since`, in microseconds since 1970. */
export function assembleCheckpoints(folder: string, since = 0): Buffer | undefined {
  const names = unlessGone(() => readdirSync(folder)) ?? [];
  const startOf = (name: string): number => Number(/^(\d+)-/.exec(name)?.[1] ?? 0);
  const runs = [...new Set(names.map(startOf))].filter((started) => started > since).sort((a, b) => b - a);
  for (const started of runs) {
    const files = names.filter((name) => startOf(name) === started).map((name) => join(folder, name));
    const profile = joinSections(latestOfEachRank(files));
    if (profile) return profile;
  }
  return undefined;
}

function latestOfEachRank(files: string[]): Map<number, Checkpoint> {
  const latest = new Map<number, Checkpoint>();
  for (const file of files) {
    const bytes = unlessGone(() => (statSync(file).isFile() ? readFileSync(file) : undefined));
    for (const checkpoint of bytes ? wholeCheckpoints(bytes) : [])
      if (checkpoint.number > (latest.get(checkpoint.rank)?.number ?? -1)) latest.set(checkpoint.rank, checkpoint);
  }
  return latest;
}

/** A rank may be writing one just now, or have been killed while it did. */
function* wholeCheckpoints(bytes: Buffer): Generator<Checkpoint> {
  for (let start = bytes.indexOf(MARK); start >= 0; start = bytes.indexOf(MARK, start + 1)) {
    const frame = FRAME.exec(bytes.toString('latin1', start, start + FRAME_BYTES));
    if (!frame) continue;
    const [rank, number, length, checksum] = frame.slice(1).map(Number);
    const next = bytes.indexOf(MARK, start + 1);
    const room = bytes.subarray(start + frame[0].length, next < 0 ? bytes.length : next);
    const text = room.subarray(0, length);
    if (text.length === length && hashWords(1, text) === checksum) yield { rank, number, text };
  }
}

/** A rank without a checkpoint has counted nothing, in no time. */
function joinSections(checkpoints: Map<number, Checkpoint>): Buffer | undefined {
  const [first] = checkpoints.values();
  if (first === undefined) return undefined;
  const sectionStart = ({ text }: Checkpoint): number => text.indexOf('\nrank ') + 1;
  const heading = first.text.subarray(0, sectionStart(first));
  const ranks = Number(/^ranks (\d+)$/m.exec(heading.toString())?.[1]);
  if (!(ranks <= limits.ranks)) return undefined;
  const sections = Array.from({ length: ranks }, (_, rank) => {
    const checkpoint = checkpoints.get(rank);
    return checkpoint ? checkpoint.text.subarray(sectionStart(checkpoint)) : Buffer.from(`rank ${rank} -\n`);
  });
  return Buffer.concat([heading, Buffer.from('unfinished\n'), ...sections, Buffer.from('end\n')]);
}

/** A job that finishes meanwhile removes its checkpoints. */
function unlessGone<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
