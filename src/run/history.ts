import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { locateProgram } from '../launch/program.js';
import type { RunRequest } from '../launch/request.js';
import { ProfileStore, type RunKey } from '../libsplace/files/profile-store.js';
import { tidyRecorded } from '../libsplace/files/recorded.js';
import { describeRun } from '../libsplace/files/summary.js';
import { keepForReport, newProfileIn } from '../libsplace/recording.js';
import { checkRanks, openPattern, type PatternSource } from '../pattern/pattern.js';
import { PROFILE_ENDING } from '../pattern/profile/profile.js';
import { loadProfile } from '../pattern/profile/read.js';
import { sum } from '../support/arrays.js';
import { writeAtomically } from '../support/atomic-write.js';
import { discard, draftPath } from '../support/drafts.js';
import { InputError, SplaceError } from '../support/errors.js';
import type { Outcome } from './execute.js';
import type { RunServices } from './services.js';

/** What earlier runs of a program have left for this one, and what this one leaves. */
export class History {
  private readonly store: ProfileStore;
  /** Set under `--pattern auto`, once the number of ranks is known. */
  private key?: RunKey;
  private hasProfile = false;

  constructor(
    private readonly request: RunRequest,
    private readonly services: RunServices,
  ) {
    this.store = new ProfileStore(services.cache);
  }

  get isLearning(): boolean {
    return this.key !== undefined && !this.hasProfile;
  }

  /** Looks for the profile of an earlier run with this many ranks, and has the job planned by it. */
  async recall(ranks: number): Promise<void> {
    const { request } = this;
    if (!request.learns || ranks === this.key?.ranks) return;
    const [name, ...words] = request.line.command;
    const path = locateProgram(request);
    this.key = {
      program: path ? realpathSync(path) : name,
      arguments: words,
      ranks,
      reorder: request.libsplace.reorder,
    };
    const profile = await this.openProfile(this.key);
    this.hasProfile = profile !== undefined;
    this.services.adopt(profile);
  }

  /** How schedules fared against the library's own calls in earlier runs. */
  trials(): ReturnType<ProfileStore['verdicts']> | undefined {
    return this.key && this.hasProfile ? this.store.verdicts(this.key) : undefined;
  }

  /** Where libsplace is to record this run, if anywhere. */
  profileToWrite(): string | undefined {
    const { libsplace, line, mode } = this.request;
    const stored = this.storedPath();
    if (stored)
      this.services.notices.inform(
        'this program has no profile for these arguments and ranks yet, so this run is recorded',
      );
    if (libsplace.record !== undefined) return newProfileIn(libsplace.record, line.command[0]);
    // With nobody left to judge the run, its profile goes straight into the store.
    return stored && (mode === 'execute' ? draftPath(stored) : stored);
  }

  keep(outcome: Outcome): void {
    const { summary, files } = outcome;
    const { key } = this;
    for (const line of summary ? describeRun(summary) : []) this.services.notices.inform(line);
    if (key && this.hasProfile && summary?.verdicts.length)
      this.withoutFailing(() => this.store.addVerdicts(key, summary.verdicts));
    const { profile } = files;
    if (profile) {
      tidyRecorded(profile);
      if (existsSync(profile)) this.withoutFailing(() => this.keepProfile(profile, outcome));
      if (this.request.libsplace.record === undefined) discard(profile);
    }
    if (files.summary) discard(files.summary);
  }

  private keepProfile(path: string, { decision, exitCode, files }: Outcome): void {
    const { notices } = this.services;
    const isAskedFor = this.request.libsplace.record !== undefined;
    const { totals, collectives } = loadProfile(path);
    const calls = sum([
      ...Object.values(totals).map(({ messages }) => messages),
      ...collectives.map((kind) => kind.calls),
    ]);
    if (calls === 0) notices.inform('no traffic was recorded');
    if (isAskedFor) notices.inform(`recorded ${calls} messages and collective calls in ${path}`);
    const stored = calls > 0 ? this.storedPath() : undefined;
    if (stored && exitCode !== 0) notices.inform('the job failed, so its profile is not kept');
    if (stored && exitCode === 0) {
      writeAtomically(stored, readFileSync(path), 0o600);
      notices.inform(`kept profile ${basename(stored, PROFILE_ENDING)}; the next run will be placed by it`);
    }
    if (isAskedFor && files.summary)
      keepForReport(path, files.summary, decision.kind === 'placed' ? decision.plan : undefined);
  }

  private storedPath(): string | undefined {
    return this.key && this.isLearning ? this.store.reserve(this.key) : undefined;
  }

  private async openProfile(key: RunKey): Promise<PatternSource | undefined> {
    const { notices } = this.services;
    const path = this.store.find(key);
    if (path === undefined) return undefined;
    try {
      const source = openPattern(path);
      const pattern = await source.parse();
      checkRanks([pattern], key.ranks);
      notices.inform(`using profile ${ProfileStore.idOf(key)} of an earlier run (${path})`);
      return { ...source, parse: async () => pattern };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      notices.inform(`${error.message}; that profile is not used`);
      return undefined;
    }
  }

  /** The job has ended, so a file that cannot be read or written must not change its exit code. */
  private withoutFailing(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof SplaceError)) throw error;
      this.services.notices.inform(error.message);
    }
  }
}
