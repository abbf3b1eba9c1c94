import { existsSync } from 'node:fs';
import { withRouting } from '../fabric/adaptive-routing.js';
import { isOneSwitch, keptFabricFor } from '../fabric/discovered/kept-fabric.js';
import type { KeptFabric } from '../fabric/discovered/merge.js';
import type { Fabric } from '../fabric/fabric.js';
import { lacksAny, type NodeName, renameHosts } from '../fabric/node-names.js';
import { type FabricSources, readFabric, topologyNamesIn } from '../fabric/read-fabric.js';
import { readSource, readSources, type Source } from '../input/source.js';
import { isServiceAddress } from '../service/address.js';
import { InputError } from '../support/errors.js';
import { findProgram } from '../support/find-program.js';
import { type Notices, state } from '../support/notices.js';
import { warning } from '../support/warnings.js';
import type { ResolvedSettings } from './settings.js';

export interface FoundFabric {
  fabric?: FabricSources;
  /** Which of several topologies is meant. */
  topologyName?: string;
  /** Set only where the site's own fabric says nothing. */
  kept?: KeptFabric;
}

/** The description of one switch is short, and a long one is not parsed just to learn that it has more. */
const MOST_BYTES_OF_ONE_SWITCH = 2 ** 16;

/** Takes the fabric from the files or the route service that the settings name, else from Slurm, else from what was discovered. */
export class FabricFinder {
  /** Unset until a partition is in use. One without a name is Slurm's default partition. */
  private partition?: { name?: string };
  private configured?: Promise<FabricSources | undefined>;
  private namesInFile?: Promise<string[]>;
  private discovered?: Promise<KeptFabric | undefined>;
  private hasToldOfKept = false;
  private hasWarnedOfFiles = false;
  private hasWarnedOfSilence = false;

  constructor(
    private readonly settings: ResolvedSettings,
    private readonly notices: Notices,
  ) {}

  usePartition(name: string | undefined): void {
    this.partition = { name };
  }

  /** For the commands that have nothing to do without a fabric. */
  async required(): Promise<Fabric> {
    const fabric = await this.ifKnown();
    if (fabric) return fabric;
    throw new InputError('no topology is known', {
      hint: 'Give --topology, run this where `scontrol show topology` works, or run `splace fabric discover` first.',
    });
  }

  /** If it lacks some of `nodes`, its hosts get the names that Slurm has for them. What was discovered has those. */
  async ifKnown(nodes: readonly string[] = []): Promise<Fabric | undefined> {
    const found = await this.withKept(await this.sources());
    const kept = found.kept && keptFabricFor(found.kept, []);
    if (kept) {
      if (!this.hasToldOfKept) state(this.notices, kept.note);
      this.hasToldOfKept = true;
      return withRouting(kept.fabric, this.settings.routing);
    }
    const fabric = await this.read(found);
    return fabric && lacksAny(fabric, nodes) ? renameHosts(fabric, await this.nodeNames()) : fabric;
  }

  /** Without a partition in use the hosts need not be Slurm's, and it is not asked. */
  async nodeNames(): Promise<NodeName[]> {
    if (this.partition === undefined || !findProgram('scontrol', process.env)) return [];
    return (await import('../slurm/nodes.js')).queryNodeNames();
  }

  /** The topology that Slurm schedules by: from this file, or else from Slurm itself. */
  async ofSlurm(file?: string): Promise<Fabric | undefined> {
    if (file === undefined) return this.read(await this.askSlurm());
    return this.read({ fabric: { topology: readSource(file) }, topologyName: this.settings['topology-name'] });
  }

  /** A fault in the site's files must not cost a job. */
  async sourcesThatOpen(): Promise<FoundFabric> {
    try {
      return await this.withKept(await this.sources());
    } catch (error) {
      if (!(error instanceof InputError && this.settings.fabricFromSite)) throw error;
      if (!this.hasWarnedOfFiles) this.notices.warn(warning('site-topology-unreadable', { reason: error.message }));
      this.hasWarnedOfFiles = true;
      return this.withKept(await this.askSlurm());
    }
  }

  private async withKept(found: FoundFabric): Promise<FoundFabric> {
    const { settings } = this;
    const isChosen = !settings.fabricFromSite || settings['topology-name'] !== undefined;
    if (isChosen || settings.discovered === 'ignore' || !existsSync(settings['discovery-dir'])) return found;
    if (!(await saysNothing(found))) return found;
    this.discovered ??= (await import('./discovered.js')).findDiscovered(settings, this.notices);
    return { ...found, kept: await this.discovered };
  }

  private async read({ fabric, topologyName }: FoundFabric): Promise<Fabric | undefined> {
    return fabric && readFabric(fabric, { notices: this.notices, topologyName, routing: this.settings.routing });
  }

  private async sources(): Promise<FoundFabric> {
    this.configured ??= this.openConfigured();
    const fabric = await this.configured;
    if (fabric) return { fabric, topologyName: this.settings['topology-name'] ?? (await this.nameIn(fabric.topology)) };
    const { topology, routes } = this.settings;
    const found = await this.askSlurm();
    if (topology !== undefined || routes === undefined) return found;
    if (found.fabric) return { ...found, fabric: { ...found.fabric, routes: readSources(routes) } };
    throw new InputError('routes need the topology that they belong to', {
      file: routes,
      hint: 'Give the output of ibnetdiscover as --topology.',
    });
  }

  /** Gives nothing where the settings name no topology, or the route service is down. */
  private async openConfigured(): Promise<FabricSources | undefined> {
    const { topology, routes } = this.settings;
    if (topology === undefined) return undefined;
    const source = isServiceAddress(topology) ? await this.askService(topology) : readSource(topology);
    return source && { topology: source, routes: routes === undefined ? undefined : readSources(routes) };
  }

  private async askService(address: string): Promise<Source | undefined> {
    const { fetchSnapshot, ServiceDownError } = await import('../service/client.js');
    try {
      return await fetchSnapshot(address);
    } catch (error) {
      if (!(error instanceof ServiceDownError)) throw error;
      this.notices.warn(warning('site-topology-unreadable', { reason: error.message }));
      return undefined;
    }
  }

  private async askSlurm(): Promise<FoundFabric> {
    if (!findProgram('scontrol', process.env)) return {};
    const topologyName = this.settings['topology-name'] ?? (await this.nameOfPartitionTopology());
    const topology = await (await import('../slurm/topology.js')).queryTopology(topologyName);
    if ((await import('../slurm/queries.js')).controller.isSilent && !this.hasWarnedOfSilence) {
      this.hasWarnedOfSilence = true;
      this.notices.warn(warning('controller-silent'));
    }
    return { fabric: topology && { topology }, topologyName };
  }

  /** The partition's topology, if the file has several and that is one of them. */
  private async nameIn(file: Source): Promise<string | undefined> {
    if (this.partition === undefined || !findProgram('scontrol', process.env)) return undefined;
    this.namesInFile ??= topologyNamesIn(file);
    const names = await this.namesInFile;
    const wanted = names.length > 1 ? await this.nameOfPartitionTopology() : undefined;
    return names.find((name) => name === wanted);
  }

  private async nameOfPartitionTopology(): Promise<string | undefined> {
    const { partition } = this;
    return partition && (await import('../slurm/topology.js')).queryTopologyName(partition.name);
  }
}

/** Whether there is no topology, or one that only puts all hosts on one switch. */
async function saysNothing({ fabric: sources, topologyName }: FoundFabric): Promise<boolean> {
  if (sources === undefined) return true;
  if (sources.routes || sources.topology.stored.length > MOST_BYTES_OF_ONE_SWITCH) return false;
  try {
    return isOneSwitch(await readFabric(sources, { topologyName }));
  } catch (error) {
    // The fault is reported when the fabric is read for use.
    if (error instanceof InputError) return false;
    throw error;
  }
}
