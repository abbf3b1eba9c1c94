import { existsSync } from 'node:fs';
import type { FabricSources } from '../fabric/read-fabric.js';
import { expandHostlist } from '../input/hostlist.js';
import { readSource } from '../input/source.js';
import {
  AUTO_PATTERN,
  openPattern,
  type Pattern,
  type PatternSource,
  parsePatterns,
  sortByMemory,
} from '../pattern/pattern.js';
import { type HardwareSource, LazyInputs } from '../plan/inputs.js';
import type { ScheduleRequest } from '../plan/plan.js';
import { createPlanner, type Planner, type PlannerTools } from '../plan/planner.js';
import type { CostConstants } from '../schedule/choose/constants.js';
import { Cache } from '../support/cache.js';
import { createNotices, type Notices } from '../support/notices.js';
import { FabricFinder } from './fabric-finder.js';
import { withProgress } from './progress.js';
import { type ResolvedSettings, resolveSettings, type Settings, usualCostsPath } from './settings.js';
import { printNote } from './terminal.js';

type CommonFlags = Settings & { quiet?: boolean; pattern?: string[]; 'gpu-pattern'?: string[]; 'no-cache'?: boolean };

/** What every command makes of its flags, the settings and the site. */
export class Context {
  readonly notices: Notices;
  readonly cache: Cache;
  readonly fabrics: FabricFinder;
  private opened?: Promise<LazyInputs>;
  private learned?: PatternSource;
  private site?: Promise<FabricSources | undefined>;

  private constructor(
    readonly settings: ResolvedSettings,
    private readonly flags: CommonFlags,
    /** Whether `--pattern auto` was given. */
    readonly learns: boolean,
  ) {
    this.notices = createNotices(flags.quiet ? () => {} : printNote, settings.strict);
    this.cache = new Cache(settings['cache-dir'], process.env.HOME ?? '/nonexistent');
    this.fabrics = new FabricFinder(settings, this.notices);
  }

  /** Only a command that has a program can take `auto` for a pattern. */
  static async of(flags: CommonFlags, { hasProgram = false } = {}): Promise<Context> {
    const lists = [flags.pattern, flags['gpu-pattern']];
    const learns = hasProgram && lists.flat().includes(AUTO_PATTERN);
    const [pattern, gpuPattern] = lists.map((texts) => texts?.filter((text) => !learns || text !== AUTO_PATTERN));
    return new Context(
      await resolveSettings(flags, process.env),
      { ...flags, pattern, 'gpu-pattern': gpuPattern },
      learns,
    );
  }

  /** Lets a profile stand for `auto`. */
  adopt(profile: PatternSource | undefined): void {
    if (profile !== this.learned) this.opened = undefined;
    this.learned = profile;
  }

  inputs(): Promise<LazyInputs> {
    this.opened ??= this.openInputs();
    return this.opened;
  }

  readonly plan: Planner = async (request) => {
    const { mapper, effort, seed, threads } = this.settings;
    const cache = this.flags['no-cache'] ? undefined : this.cache;
    const watch: PlannerTools['watch'] = this.flags.quiet ? (work) => work() : withProgress;
    const planner = createPlanner(await this.inputs(), { cache, notices: this.notices, threads, watch });
    return planner({ mapper, effort, seed, ...request });
  };

  async costs(): Promise<Partial<CostConstants> | undefined> {
    const path = this.settings.costs ?? [usualCostsPath(process.env)].find(existsSync);
    return path === undefined ? undefined : (await import('../schedule/choose/costs-file.js')).loadCosts(path);
  }

  async scheduleRequest(): Promise<ScheduleRequest> {
    const { algorithm: algorithms } = this.settings;
    if (algorithms) (await import('../schedule/jobs.js')).checkAlgorithms(algorithms);
    return { algorithms, costs: await this.costs() };
  }

  /** CPU and GPU patterns together. */
  async patterns(): Promise<Pattern[]> {
    const [cpu, gpu] = await Promise.all(this.openPatterns().map(parsePatterns));
    return Object.values(sortByMemory(cpu, gpu)).flat();
  }

  private openPatterns(): PatternSource[][] {
    const [cpu, gpu] = [this.flags.pattern, this.flags['gpu-pattern']].map((texts = []) => texts.map(openPattern));
    return [this.learned ? [...cpu, this.learned] : cpu, gpu];
  }

  private async openInputs(): Promise<LazyInputs> {
    const { strict = false, fabricFromSite: fromSite, 'topology-name': topologyName } = this.settings;
    const [patterns, gpuPatterns] = this.openPatterns();
    const [nodeTopology, gpuTopology] = [this.settings['node-topology'], this.settings['gpu-topology']].map(
      (texts = []) => texts.map(openHardware),
    );
    this.site ??= this.fabrics.sourcesThatOpen();
    return new LazyInputs({
      fabric: await this.site,
      topologyName,
      fromSite,
      patterns,
      gpuPatterns,
      nodeTopology,
      gpuTopology,
      strict,
    });
  }
}

/** `FILE`, or `HOSTS=FILE` for some hosts only. */
function openHardware(text: string): HardwareSource {
  const [, hostlist, path] = (existsSync(text) ? undefined : /^([^=/]+)=(.+)$/.exec(text)) ?? [];
  return hostlist === undefined
    ? { source: readSource(text) }
    : { hosts: expandHostlist(hostlist), source: readSource(path) };
}
