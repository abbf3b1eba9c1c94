import { type RoutingMode, withRouting } from '../fabric/adaptive-routing.js';
import { keptFabricFor } from '../fabric/discovered/kept-fabric.js';
import type { KeptFabric } from '../fabric/discovered/merge.js';
import type { Domains } from '../fabric/domains.js';
import type { Fabric } from '../fabric/fabric.js';
import { lacksAny, type NodeName, renameHosts } from '../fabric/node-names.js';
import { type FabricSources, readFabric } from '../fabric/read-fabric.js';
import { includedText } from '../fabric/readers/conf-lines.js';
import { isSnapshot } from '../fabric/snapshot/envelope.js';
import type { Source } from '../input/source.js';
import { type Pattern, type PatternSource, parsePatterns, sortByMemory } from '../pattern/pattern.js';
import { hashOf } from '../support/cache.js';
import { InputError } from '../support/errors.js';
import { createNotices, type Notices } from '../support/notices.js';
import { warning } from '../support/warnings.js';
import type { DescribedHardware } from './machines.js';

export interface HardwareSource {
  hosts?: string[];
  source: Source;
}

export interface InputSources {
  fabric?: FabricSources;
  topologyName?: string;
  routing?: RoutingMode;
  /** What was discovered. It stands in for `fabric` in a job of which it knows some nodes. */
  kept?: KeptFabric;
  /** The fabric comes from the site and not from this user, so a fault in it must not cost the job. */
  fromSite: boolean;
  patterns: PatternSource[];
  gpuPatterns: PatternSource[];
  nodeTopology: HardwareSource[];
  gpuTopology: HardwareSource[];
  strict: boolean;
  /** The nodes of the job that this process is in, and Slurm's names for the hosts of the fabric. */
  slurm?: { jobNodes(): string[]; nodeNames(): Promise<NodeName[]> };
}

export interface Inputs {
  fabric?: Fabric;
  patterns: Pattern[];
  gpuPatterns: Pattern[];
  nodeTopology: DescribedHardware[];
  gpuTopology: DescribedHardware[];
  notes: string[];
}

/** The files of one request. They are hashed without being parsed, and parsed at most once. */
export class LazyInputs {
  private parsed?: Promise<Inputs>;

  constructor(readonly sources: InputSources) {}

  fingerprint(): string {
    const { fabric, topologyName, fromSite, patterns, gpuPatterns, nodeTopology, gpuTopology, strict } = this.sources;
    const files = [
      fabric ? [fabric.topology] : [],
      fabric?.routes ?? [],
      ...[...patterns, ...gpuPatterns].map((pattern) => pattern.files),
      [...nodeTopology, ...gpuTopology].map(({ source }) => source),
    ];
    const texts = [patterns, gpuPatterns].map((list) => list.map(({ text, workers }) => [text, workers]));
    const hosts = [nodeTopology, gpuTopology].map((list) => list.map((file) => file.hosts));
    return hashOf(
      JSON.stringify([topologyName, fromSite, strict, texts, hosts, files.map(({ length }) => length)]),
      JSON.stringify([this.sources.routing, this.sources.kept?.discoveries]),
      ...files.flat().map(({ stored }) => stored),
      fabric && !isSnapshot(fabric.topology.stored) ? includedText(fabric.topology).join('\n') : '',
    );
  }

  /** If the fabric lacks some of these nodes, its hosts get the names that Slurm has for them. */
  async parse(nodes: readonly string[] = this.sources.slurm?.jobNodes() ?? []): Promise<Inputs> {
    const kept = this.sources.kept && keptFabricFor(this.sources.kept, nodes);
    if (kept === undefined) return this.parseWithoutKept(nodes);
    const inputs = await this.parseFiles();
    return { ...inputs, fabric: withRouting(kept.fabric, this.sources.routing), notes: [...inputs.notes, kept.note] };
  }

  async parseWithoutKept(nodes: readonly string[]): Promise<Inputs> {
    const [inputs, names] = [await this.parseFiles(), await this.namesFor(nodes)];
    return inputs.fabric && names ? { ...inputs, fabric: renameHosts(inputs.fabric, names) } : inputs;
  }

  /** What a plan for these nodes rests on besides the files: nothing if the fabric has them all, else Slurm's names. */
  async namesFor(nodes: readonly string[]): Promise<NodeName[] | undefined> {
    const { fabric } = await this.parseFiles();
    return fabric && lacksAny(fabric, nodes) ? ((await this.sources.slurm?.nodeNames()) ?? []) : undefined;
  }

  private parseFiles(): Promise<Inputs> {
    this.parsed ??= parseInputs(this.sources);
    return this.parsed;
  }
}

/** The NVLink domains that the topology states, if the job trains and so has a use for them. */
export function domainsInFabric({ fabric, patterns, gpuPatterns }: Inputs): Domains | undefined {
  return [...patterns, ...gpuPatterns].some(({ workers }) => workers) ? fabric?.domains : undefined;
}

async function parseInputs(sources: InputSources): Promise<Inputs> {
  const notes: string[] = [];
  const notices = createNotices((note) => notes.push(note), sources.strict);
  const [cpu, gpu] = await Promise.all([sources.patterns, sources.gpuPatterns].map(parsePatterns));
  const [nodeTopology, gpuTopology] = await Promise.all([sources.nodeTopology, sources.gpuTopology].map(parseHardware));
  return {
    fabric: sources.fabric && (await readWhatWorks(sources.fabric, sources, notices)),
    ...sortByMemory(cpu, gpu),
    nodeTopology,
    gpuTopology,
    notes,
  };
}

async function parseHardware(files: HardwareSource[]): Promise<DescribedHardware[]> {
  if (files.length === 0) return [];
  const { readHardware } = await import('../hardware/read-hardware.js');
  return files.map(({ hosts, source }) => ({ hosts, hardware: readHardware(source) }));
}

async function readWhatWorks(
  files: FabricSources,
  sources: InputSources,
  notices: Notices,
): Promise<Fabric | undefined> {
  try {
    return await readFabric(files, { notices, topologyName: sources.topologyName, routing: sources.routing });
  } catch (error) {
    if (!(error instanceof InputError && sources.fromSite)) throw error;
    notices.warn(
      warning('site-fabric-damaged', {
        reason: error.message,
        part: files.routes ? 'the routes are' : 'the topology is',
      }),
    );
    return files.routes && readWhatWorks({ topology: files.topology }, sources, notices);
  }
}
