import type { Fabric } from '../fabric/fabric.js';
import { type FabricSources, readFabric } from '../fabric/read-fabric.js';
import { readSource, readSources, type Source } from '../input/source.js';
import { isServiceAddress } from '../service/address.js';
import { InputError } from '../support/errors.js';
import { findProgram } from '../support/find-program.js';
import type { Notices } from '../support/notices.js';
import { warning } from '../support/warnings.js';
import type { ResolvedSettings, Settings } from './settings.js';

/** Takes the fabric from the files or the route service that the settings name, and else from Slurm. */
export class FabricFinder {
  constructor(
    private readonly settings: ResolvedSettings,
    private readonly notices: Notices,
  ) {}

  /** For the commands that have nothing to do without a fabric. */
  async required(): Promise<Fabric> {
    const fabric = await this.ifKnown();
    if (fabric) return fabric;
    throw new InputError('no topology is known', {
      hint: 'Give --topology, or run this where `scontrol show topology` works.',
    });
  }

  async ifKnown(): Promise<Fabric | undefined> {
    const sources = await this.sources();
    return sources && readFabric(sources, { notices: this.notices, topologyName: this.settings['topology-name'] });
  }

  /** The topology that Slurm schedules by: from this file, or else from Slurm itself. */
  async ofSlurm(file?: string): Promise<Fabric | undefined> {
    const topology = file === undefined ? await this.askSlurm() : readSource(file);
    return (
      topology && readFabric({ topology }, { notices: this.notices, topologyName: this.settings['topology-name'] })
    );
  }

  /** A fault in the site's files must not cost a job. */
  async sourcesThatOpen(): Promise<FabricSources | undefined> {
    try {
      return await this.sources();
    } catch (error) {
      if (!(error instanceof InputError && this.settings.fabricFromSite)) throw error;
      this.notices.warn(warning('site-topology-unreadable', { reason: error.message }));
      return this.sources({});
    }
  }

  private async sources({ topology, routes }: Settings = this.settings): Promise<FabricSources | undefined> {
    const source = await this.openTopology(topology);
    if (source) return { topology: source, routes: routes === undefined ? undefined : readSources(routes) };
    if (topology !== undefined) return this.sources({});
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
      this.notices.warn(warning('site-topology-unreadable', { reason: error.message }));
      return undefined;
    }
  }

  private async askSlurm(): Promise<Source | undefined> {
    if (!findProgram('scontrol', process.env)) return undefined;
    const { controller, queryTopology } = await import('../slurm/queries.js');
    const topology = await queryTopology(this.settings['topology-name']);
    if (controller.isSilent) this.notices.warn(warning('controller-silent'));
    return topology;
  }
}
