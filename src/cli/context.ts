import { existsSync } from 'node:fs';
import { type Domains, hostsByBlock } from '../fabric/domains.js';
import { expandHostlist } from '../input/hostlist.js';
import { readSource } from '../input/source.js';
import type { Learning } from '../launch/request.js';
import { byTask } from '../pattern/by-task.js';
import {
  isAutoPattern,
  nameOfAutoPatterns,
  openPattern,
  type Pattern,
  type PatternSource,
  parsePatterns,
  sortByMemory,
  type WorkersPerTask,
} from '../pattern/pattern.js';
import { domainsInFabric, type HardwareSource, type InputSources, LazyInputs } from '../plan/inputs.js';
import type { ScheduleRequest } from '../plan/plan.js';
import { createPlanner, type Planner, type PlannerTools } from '../plan/planner.js';
import type { CostConstants } from '../schedule/choose/constants.js';
import { jobIdIn } from '../slurm/allocation.js';
import { Cache } from '../support/cache.js';
import { chooseCacheFolder } from '../support/cache-folder.js';
import { InputError } from '../support/errors.js';
import { createNotices, type Notices } from '../support/notices.js';
import { FabricFinder } from './fabric-finder.js';
import { withProgress } from './progress.js';
import { type ResolvedSettings, resolveSettings, type Settings, usualCostsPath } from './settings.js';
import { printNote } from './terminal.js';

const USUAL_CACHE_BYTES = 256 * 2 ** 20;

type CommonFlags = Settings & { quiet?: boolean; pattern?: string[]; 'gpu-pattern'?: string[]; 'no-cache'?: boolean };

type JobFiles = Pick<InputSources, 'patterns' | 'gpuPatterns' | 'nodeTopology' | 'gpuTopology'>;

/** What every command makes of its flags, the settings and the site. */
export class Context {
  readonly notices: Notices;
  readonly cache: Cache;
  readonly fabrics: FabricFinder;
  readonly home = process.env.HOME || '/nonexistent';
  /** By the name of their topology, since partitions may share one. */
  private readonly opened = new Map<string | undefined, LazyInputs>();
  private files?: JobFiles;
  private partition?: string;
  private learned?: PatternSource;
  private training?: { workers: WorkersPerTask; usual?: string };

  private constructor(
    readonly settings: ResolvedSettings,
    private readonly flags: CommonFlags,
    /** Set if `--pattern auto` was given. */
    readonly learning?: Learning,
  ) {
    this.notices = createNotices(flags.quiet ? () => {} : printNote, settings.strict);
    const { home } = this;
    const { path, note } = chooseCacheFolder(settings['cache-dir'], home);
    if (note) this.notices.inform(note);
    this.cache = new Cache(path, home, 'cache', settings['cache-size'] ?? USUAL_CACHE_BYTES);
    this.fabrics = new FabricFinder(settings, this.notices);
    if (jobIdIn(process.env)) this.usePartition(process.env.SLURM_JOB_PARTITION);
  }

  /** Only a command that has a program can take `auto` for a pattern. */
  static async of(flags: CommonFlags, { hasProgram = false } = {}): Promise<Context> {
    const lists = [flags.pattern, flags['gpu-pattern']];
    const learnt = hasProgram ? lists.flatMap((texts = []) => texts.filter(isAutoPattern)) : [];
    const [pattern, gpuPattern] = lists.map((texts) => texts?.filter((text) => !learnt.includes(text)));
    const settings = await resolveSettings(flags, process.env);
    const shaping = JSON.stringify([settings.effort, settings.seed, pattern ?? [], gpuPattern ?? []]);
    const learning = learnt.length > 0 ? { name: nameOfAutoPatterns(learnt), settings: shaping } : undefined;
    return new Context(settings, { ...flags, pattern, 'gpu-pattern': gpuPattern }, learning);
  }

  /** Lets a profile stand for `auto`. */
  adopt(profile: PatternSource | undefined): void {
    if (profile === this.learned) return;
    this.learned = profile;
    this.files = undefined;
    this.opened.clear();
  }

  /** From now on patterns count the workers of each task, and `usual` stands in where there is none. */
  countWorkers(workers: WorkersPerTask, usual?: string): void {
    if (workers === this.training?.workers && usual === this.training.usual) return;
    this.training = { workers, usual };
    this.files = undefined;
    this.opened.clear();
  }

  /** From now on the fabric is that of this Slurm partition, or of the default one, unless the settings fix it. */
  usePartition(partition: string | undefined): void {
    this.partition = partition;
    this.fabrics.usePartition(partition);
  }

  /** The NVLink domains, for a training job: as the settings say, or else as the topology does. */
  async domains(): Promise<Domains | undefined> {
    return this.settings['nvlink-domains']
      ? this.domainsBySetting()
      : domainsInFabric(await (await this.inputs()).parse());
  }

  /** Where the settings name the cabling, Slurm is asked for its blocks. */
  private async domainsBySetting(): Promise<Domains | undefined> {
    const setting = this.settings['nvlink-domains'];
    if (setting !== 'blocks') return setting && [];
    const { fabric, patterns, gpuPatterns } = await (await this.inputs()).parse();
    if (![...patterns, ...gpuPatterns].some(({ workers }) => workers)) return undefined;
    const blocks = fabric?.blocks
      ? fabric
      : await (await import('../slurm/topology.js')).queryEnforcedTopology(this.partition);
    const domains = blocks && hostsByBlock(blocks);
    // A site's setting also reaches its partitions without blocks.
    if (domains === undefined && this.flags['nvlink-domains'])
      throw new InputError('--nvlink-domains is blocks, but the topology has none', {
        hint: 'Give a partition or a --topology with topology/block.',
      });
    return domains;
  }

  async inputs(): Promise<LazyInputs> {
    // A wrong pattern or hardware file is refused before Slurm is asked anything.
    this.files ??= this.openFiles();
    const { files } = this;
    const found = await this.fabrics.sourcesThatOpen();
    const { strict = false, fabricFromSite: fromSite, routing } = this.settings;
    const slurm: InputSources['slurm'] = {
      jobNodes: () => expandHostlist(process.env.SLURM_JOB_NODELIST ?? ''),
      nodeNames: () => this.fabrics.nodeNames(),
    };
    const inputs =
      this.opened.get(found.topologyName) ?? new LazyInputs({ ...found, ...files, routing, fromSite, strict, slurm });
    this.opened.set(found.topologyName, inputs);
    return inputs;
  }

  readonly plan: Planner = async (request) => {
    const { mapper, effort, seed, threads } = this.settings;
    const cache = this.flags['no-cache'] ? undefined : this.cache;
    const watch: PlannerTools['watch'] = this.flags.quiet ? (work) => work() : withProgress;
    const planner = createPlanner(await this.inputs(), { cache, notices: this.notices, threads, watch });
    // The planner finds the topology's own domains, so that a cached plan needs nothing parsed.
    return planner({ mapper, effort, seed, domains: await this.domainsBySetting(), ...request });
  };

  async costs(): Promise<Partial<CostConstants> | undefined> {
    const path = this.settings.costs ?? [usualCostsPath(process.env)].find(existsSync);
    return path === undefined ? undefined : (await import('../schedule/choose/costs-file.js')).loadCosts(path);
  }

  async scheduleRequest(): Promise<ScheduleRequest> {
    const { algorithm: algorithms, reductions } = this.settings;
    if (algorithms) (await import('../schedule/jobs.js')).checkAlgorithms(algorithms);
    return { algorithms, reductions, costs: await this.costs() };
  }

  /** CPU and GPU patterns together. */
  async patterns(): Promise<Pattern[]> {
    const [cpu, gpu] = await Promise.all(this.openPatterns().map(parsePatterns));
    return Object.values(sortByMemory(cpu, gpu)).flat();
  }

  private openPatterns(): PatternSource[][] {
    const [cpu, gpu] = [this.flags.pattern, this.flags['gpu-pattern']].map((texts = []) => texts.map(openPattern));
    if (this.learned) cpu.push(this.learned);
    const { workers, usual } = this.training ?? {};
    if (usual && cpu.length + gpu.length === 0) cpu.push(openPattern(usual));
    return [cpu, gpu].map((sources) => (workers ? sources.map((source) => byTask(source, workers)) : sources));
  }

  private openFiles(): JobFiles {
    const [patterns, gpuPatterns] = this.openPatterns();
    const [nodeTopology, gpuTopology] = [this.settings['node-topology'], this.settings['gpu-topology']].map(
      (texts = []) => texts.map(openHardware),
    );
    return { patterns, gpuPatterns, nodeTopology, gpuTopology };
  }
}

/** `FILE`, or `HOSTS=FILE` for some hosts only. */
function openHardware(text: string): HardwareSource {
  const [, hostlist, path] = (existsSync(text) ? undefined : /^([^=/]+)=(.+)$/.exec(text)) ?? [];
  return hostlist === undefined
    ? { source: readSource(text) }
    : { hosts: expandHostlist(hostlist), source: readSource(path) };
}
