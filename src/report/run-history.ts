import { join } from 'shlex';
import { type Candidate, labelOf } from '../history/choices.js';
import { shareInMpi } from '../history/measure.js';
import { type HistoryEntry, runsIn } from '../history/past-run.js';
import type { StoredProfile } from '../history/profile-store.js';
import type { Review } from '../history/review.js';
import type { Standings } from '../history/standings.js';
import { isClear } from '../history/statistics.js';
import { formatPercent, formatSeconds } from '../history/wording.js';
import { countOf, formatTable, printable } from './format.js';

/** What `splace profiles show` prints of one profile. */
export function describeHistory(stored: StoredProfile, { entries, alike, standings }: Review): string[] {
  const { id, name, program = '?', arguments: words = [], folder, ranks = 0 } = stored;
  const where = [folder && `in ${folder}`, name && `as auto:${name}`].filter(Boolean).map((text) => `, ${text}`);
  const heading = printable(`Profile ${id}: ${join([program, ...words])}, ${countOf(ranks, 'rank')}${where.join('')}`);
  if (entries.length === 0) return [heading, 'No run of it has been timed.'];
  const rows = entries.map((entry) => rowOf(entry, alike.includes(entry)));
  return [
    heading,
    ...formatTable([['Started (UTC)', 'Nodes', 'MPI', 'Choice', 'Took', 'In MPI', 'Exit code'], ...rows], 4),
    ...(alike.length < entries.length
      ? ['* had other traffic, other settings or another MPI, and no longer counts']
      : []),
    ...standings.candidates.flatMap((candidate) => describeStanding(standings, candidate) ?? []),
  ];
}

export function historyAsJson(stored: StoredProfile, { entries, alike, standings }: Review): object {
  const runs = runsIn(entries).map((run) => ({
    startedAt: run.startedAt,
    nodes: run.hosts,
    mpi: run.measured?.library ?? null,
    choice: run.choices[0],
    seconds: run.seconds ?? run.measured?.elapsed ?? null,
    secondsInMpi: run.measured?.inMpi ?? null,
    shareInMpi: run.measured ? shareInMpi(run.measured) : null,
    exitCode: run.exitCode ?? null,
    counts: alike.includes(run),
  }));
  const dropped = [...standings.dropped.keys()].map(({ choices }) => choices[0]);
  return { ...listingOf(stored), runs, fastest: standings.leader?.choices[0] ?? null, dropped };
}

/** Without what only the store needs. */
export function listingOf({ madeBy, changes, ...listed }: StoredProfile): object {
  return listed;
}

function rowOf(entry: HistoryEntry, counts: boolean): string[] {
  const start = [entry.startedAt.slice(0, 19).replace('T', ' ') + (counts ? '' : ' *'), entry.hosts];
  if (entry.kind === 'comparison')
    return [...start, '', `compare chose ${labelOf({ choices: entry.winner })}`, '', '', ''];
  const { measured, exitCode = '?', seconds = measured?.elapsed } = entry;
  return [
    ...start,
    measured?.library ?? '?',
    labelOf(entry),
    seconds === undefined ? '?' : formatSeconds(seconds),
    measured ? formatPercent(shareInMpi(measured)) : '?',
    `${exitCode}`,
  ];
}

function describeStanding(standings: Standings, candidate: Candidate): string | undefined {
  const { leader, dropped } = standings;
  const start = `${labelOf(candidate)}, ${countOf(standings.runsOf(candidate), 'run')}`;
  if (candidate === leader) return `${start}: kept`;
  if (!leader || standings.runsOf(candidate) === 0 || standings.runsOf(leader) === 0) return undefined;
  const difference = standings.difference(candidate, leader);
  const change = Math.expm1(difference.logRatio);
  const amount = `${formatPercent(Math.abs(change))} ${change < 0 ? 'less' : 'more'} time in MPI than`;
  const fate = dropped.has(candidate) ? 'dropped; ' : '';
  return `${start}: ${fate}${isClear(difference) ? amount : 'no clear difference from'} ${labelOf(leader)}`;
}
