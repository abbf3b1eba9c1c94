import { randomBytes } from 'node:crypto';
import { type Candidate, type Choice, predictionsOf, sharesPlacement } from '../history/choices.js';
import { choose } from '../history/choose.js';
import { type Lesson, learn, type Recording } from '../history/learn.js';
import { measurementOf, shareInMpi, volumeOf } from '../history/measure.js';
import { closeRun, noteRun, type OpenRun } from '../history/open-runs.js';
import { type Comparison, HISTORY_VERSION, type HistoryEntry, likeWithLike, runsIn } from '../history/past-run.js';
import type { RunKey } from '../history/run-key.js';
import { Standings } from '../history/standings.js';
import { describeChoice, describeDrop, describeLesson } from '../history/wording.js';
import type { SiteFacts } from '../launch/facts.js';
import type { RunRequest } from '../launch/request.js';
import type { TrialResult } from '../libsplace/files/trial-result.js';
import { processMark } from '../support/drafts.js';
import { type DecidedCandidate, plainSrun } from './candidates.js';
import type { Outcome } from './execute.js';
import { type Circumstances, circumstancesOf, keyOf } from './identity.js';
import { predictFirstRun, type Recalled, recallProfile } from './recall.js';
import type { RunServices } from './services.js';

/** After this many changes in a row, a profile says nothing of the next run. */
const MOST_CHANGES = 2;

/** What earlier runs of a program have left for this one, and what this one leaves. Without `--pattern auto` it does nothing. */
export class History {
  private key?: RunKey;
  private recalled?: Recalled;
  private circumstances?: Circumstances;
  private entries: HistoryEntry[] = [];
  private candidates: DecidedCandidate[] = [];

  constructor(
    private readonly request: RunRequest,
    private readonly services: RunServices,
  ) {}

  get isLearning(): boolean {
    return this.key !== undefined;
  }

  private get hasProfile(): boolean {
    return this.recalled !== undefined;
  }

  /** Looks for the profile of an earlier run with this many ranks, and has the job planned by it. */
  async recall(ranks: number, { again = false } = {}): Promise<void> {
    if (this.request.learning === undefined || (ranks === this.key?.ranks && !again)) return;
    this.key = keyOf(this.request, ranks);
    this.recalled = await recallProfile(this.services, this.key);
    this.services.adopt(this.recalled?.source);
  }

  /** Finds the earlier runs that these candidates can be judged by. */
  async consider(candidates: DecidedCandidate[], facts: SiteFacts): Promise<void> {
    const { key, recalled, services } = this;
    this.candidates = candidates;
    this.circumstances = key && circumstancesOf(this.request, key, facts);
    if (recalled === undefined || this.circumstances === undefined) return;
    const { stored, profile } = recalled;
    const { setup, hosts } = this.circumstances;
    this.entries = likeWithLike(services.profiles.history(stored.id), { setup, profileMadeBy: stored.madeBy });
    await predictFirstRun(services, recalled, this.entries, hosts);
    // An unfinished run's profile may be replaced by a longer one, which must not change the unit.
    const volume = volumeOf(profile);
    for (const candidate of candidates) candidate.predicted &&= candidate.predicted / volume;
  }

  /** Which of the candidates is to run, and a line that says why. */
  choose(): { candidate: DecidedCandidate; line?: string } {
    const { candidates, circumstances, entries, recalled } = this;
    const [first] = candidates;
    const isMeasured = first.decision.libsplace !== undefined;
    if (circumstances === undefined) return { candidate: first };
    const wasCrowned = entries.some((entry) => entry.kind === 'comparison' && entry.winner.includes('srun'));
    if (wasCrowned && first.decision.kind === 'placed') candidates.push(plainSrun(first.decision.libsplace));
    if (candidates.length > 1 && this.changes() >= MOST_CHANGES)
      return { candidate: first, line: 'the traffic has changed in each of the last runs, so no gain is predicted' };
    const recorded = recalled && measurementOf(recalled.profile);
    const chosen = choose({ candidates, ...circumstances, entries, shareInMpi: recorded && shareInMpi(recorded) });
    if (!isMeasured) return { candidate: chosen.standings.leader ?? chosen.candidate };
    if (recalled === undefined)
      return {
        ...chosen,
        line: 'this program has no profile for this folder, line and ranks yet, so this run is recorded',
      };
    const isGiven = chosen.reason === 'no-gain' && !first.choices.includes('slurm-order');
    return { ...chosen, line: isGiven ? undefined : describeChoice(chosen) };
  }

  /** How schedules fared against the library's own calls in earlier runs with this placement. */
  trials(candidate: Candidate): TrialResult[] {
    const stored = this.recalled?.stored;
    const inherited = stored && stored.madeBy === undefined ? this.services.profiles.inheritedVerdicts(stored.id) : [];
    const own = runsIn(this.entries).flatMap((run) => (sharesPlacement(run, candidate) && run.verdicts) || []);
    const matterOf = ({ scheduleWins, ...matter }: TrialResult): string => Object.values(matter).join();
    return [...new Map([...inherited, ...own].map((verdict) => [matterOf(verdict), verdict])).values()];
  }

  /** Notes a run that is about to start, and that libsplace will record into `path`. */
  begin({ choices }: Candidate, path: string): OpenRun | undefined {
    const { key, request } = this;
    const entry = this.newEntry();
    if (key === undefined || entry === undefined) return undefined;
    const open: OpenRun = {
      key,
      placedBy: this.recalled?.stored.id,
      changes: this.changes(),
      run: { ...entry, kind: 'run', choices, predicted: this.hasProfile ? predictionsOf(this.candidates) : undefined },
      path,
      isAskedFor: request.libsplace.record !== undefined,
      watcher: request.mode === 'execute' ? processMark() : undefined,
    };
    noteRun(this.services.profiles, open);
    return open;
  }

  /** Returns what the user should know, and the standings with this run in them if it can be compared. */
  keep(open: OpenRun, outcome: Outcome, recording?: Recording): { lines: string[]; standings?: Standings } {
    const { profiles } = this.services;
    const { seconds, exitCode, summary } = outcome;
    const run = { ...open.run, seconds, exitCode, verdicts: summary?.verdicts };
    const lesson = learn(profiles, { ...open, run }, recording);
    closeRun(profiles, open);
    const lines = [describeLesson(lesson) ?? []].flat();
    if (!this.isComparable(lesson)) return { lines };
    const standings = new Standings<Candidate>(this.candidates, run.hosts, this.entries);
    const droppedBefore = new Set(standings.dropped.keys());
    standings.add(lesson.run);
    this.entries.push(lesson.run);
    for (const [candidate, faster] of standings.dropped)
      if (!droppedBefore.has(candidate)) lines.push(describeDrop(standings, candidate, faster));
    return { lines, standings };
  }

  /** Returns false where there is no profile to remember it by, or the trials have replaced it. */
  rememberComparison(result: Record<keyof Pick<Comparison, 'winner' | 'compared' | 'slower'>, Choice[]>): boolean {
    const entry = this.newEntry();
    const id = this.recalled?.stored.id;
    if (entry === undefined || id === undefined || this.services.profiles.get(id)?.madeBy !== entry.profileMadeBy)
      return false;
    this.services.profiles.remember(id, { ...entry, kind: 'comparison', ...result });
    return true;
  }

  private newEntry(): Omit<Comparison, 'kind' | 'winner' | 'compared' | 'slower'> | undefined {
    const startedAt = new Date().toISOString();
    const id = `${startedAt.replace(/[-:.]/g, '')}-${randomBytes(4).toString('hex')}`;
    const profileMadeBy = this.recalled?.stored.madeBy;
    return this.circumstances && { version: HISTORY_VERSION, id, startedAt, ...this.circumstances, profileMadeBy };
  }

  private isComparable({ kind, run }: Lesson): boolean {
    return kind === 'confirmed' && this.hasProfile && run.profileMadeBy === this.recalled?.stored.madeBy;
  }

  /** Once a run has had the profile's traffic again, the row of changes has ended. */
  private changes(): number {
    const stored = this.recalled?.stored;
    const isRepeated = runsIn(this.entries).some(({ id, measured }) => measured && id !== stored?.madeBy);
    return isRepeated ? 0 : (stored?.changes ?? 0);
  }
}
