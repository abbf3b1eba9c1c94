import { existsSync } from 'node:fs';
import type { Fabric } from '../fabric/fabric.js';
import { type FabricSources, readFabric } from '../fabric/read-fabric.js';
import { InputError } from '../input/errors.js';
import { expandHostlist } from '../input/hostlist.js';
import { createNotices, type Notices } from '../input/notices.js';
import { readSource, readSources, type Source } from '../input/source.js';
import {
  AUTO_PATTERN,
  openPattern,
  type Pattern,
  type PatternSource,
  parsePatterns,
  sortByMemory,
} from '../pattern/pattern.js';
import { Cache } from '../plan/cache.js';
import { type HardwareSource, LazyInputs } from '../plan/inputs.js';
import type { ScheduleRequest } from '../plan/plan.js';
import { createPlanner, type Planner, type PlannerTools } from '../plan/planner.js';
import type { CostConstants } from '../schedule/constants.js';
import { isServiceAddress } from '../service/address.js';
import { findProgram } from '../support/find-program.js';
import { withProgress } from './progress.js';
import { type ResolvedSettings, resolveSettings, type Settings, usualCostsPath } from './settings.js';
import { printNote } from './terminal.js';

type CommonFlags = Settings & { quiet?: boolean; pattern?: string[]; 'gpu-pattern'?: string[]; 'no-cache'?: boolean };

/** What every command makes of its flags, the settings and the site. */
export class Context {
  readonly notices: Notices;
  readonly cache: Cache;
  private opened?: Promise<LazyInputs>;
  private learned?: PatternSource;
  private site?: Promise<FabricSources | undefined>;

  private constructor(
    readonly settings: ResolvedSettings,
    private readonly flags: CommonFlags,
    /** Whether `--pattern auto` was given. */
    readonly learns: boolean,
    notices?: Notices,
  ) {
    this.notices = notices ?? createNotices(flags.quiet ? () => {} : printNote, settings.strict);
    this.cache = new Cache(settings['cache-dir'], process.env.HOME ?? '/nonexistent');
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

  withNotices(notices: Notices): Context {
    return new Context(this.settings, this.flags, this.learns, notices);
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
    return path === undefined ? undefined : (await import('../schedule/costs-file.js')).loadCosts(path);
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

  /** For the commands that have nothing to do without a fabric. */
  async fabric(): Promise<Fabric> {
    const fabric = await this.fabricIfKnown();
    if (fabric) return fabric;
    throw new InputError('no topology is known', {
      hint: 'Give --topology, or run this where `scontrol show topology` works.',
    });
  }

  async fabricIfKnown(): Promise<Fabric | undefined> {
    const sources = await this.findFabric();
    return sources && readFabric(sources, { notices: this.notices, topologyName: this.settings['topology-name'] });
  }

  /** The topology that Slurm schedules by: from this file, or else from Slurm itself. */
  async slurmFabric(file?: string): Promise<Fabric | undefined> {
    const topology = file === undefined ? await this.askSlurm() : readSource(file);
    return (
      topology && readFabric({ topology }, { notices: this.notices, topologyName: this.settings['topology-name'] })
    );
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
    this.site ??= this.findFabricThatOpens();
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

  private async findFabricThatOpens(): Promise<FabricSources | undefined> {
    try {
      return await this.findFabric();
    } catch (error) {
      if (!(error instanceof InputError && this.settings.fabricFromSite)) throw error;
      this.notices.degrade(error.message, 'Slurm is asked for the topology');
      return this.findFabric({});
    }
  }

  private async findFabric({ topology, routes }: Settings = this.settings): Promise<FabricSources | undefined> {
    const source = await this.openTopology(topology);
    if (source) return { topology: source, routes: routes === undefined ? undefined : readSources(routes) };
    if (topology !== undefined) return this.findFabric({});
    if (routes === undefined) return undefined;
    throw new InputError('routes need the topology that they belong to', {
      file: routes,
      hint: 'Give the output of ibnetdiscover as --topology.',
    });
  }

  /** Gives nothing where Slurm knows no topology, or the route service is down. */
  private async openTopology(topology: string | undefined): Promise<Source | undefined> {
    if (topology === undefined) return this.askSlurm();
    if (!isServiceAddress(topology)) return readSource(topology);
    const { fetchSnapshot, ServiceDownError } = await import('../service/client.js');
    try {
      return await fetchSnapshot(topology);
    } catch (error) {
      if (!(error instanceof ServiceDownError)) throw error;
      this.notices.degrade(error.message, 'Slurm is asked for the topology');
      return undefined;
    }
  }

  private async askSlurm(): Promise<Source | undefined> {
    if (!findProgram('scontrol', process.env)) return undefined;
    const { CONTROLLER_IS_SILENT, controller, queryTopology } = await import('../slurm/queries.js');
    const topology = await queryTopology(this.settings['topology-name']);
    if (controller.isSilent) this.notices.degrade(CONTROLLER_IS_SILENT, 'its topology is not used');
    return topology;
  }
}

/** `FILE`, or `HOSTS=FILE` for some hosts only. */
function openHardware(text: string): HardwareSource {
  const [, hostlist, path] = (existsSync(text) ? undefined : /^([^=/]+)=(.+)$/.exec(text)) ?? [];
  return hostlist === undefined
    ? { source: readSource(text) }
    : { hosts: expandHostlist(hostlist), source: readSource(path) };
}
