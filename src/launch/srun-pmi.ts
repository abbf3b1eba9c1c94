import { lastValue } from '../slurm/command-line.js';
import { queryPmiPlugins } from '../slurm/queries.js';
import { warning } from '../support/warnings.js';
import type { Program } from './job.js';
import { type MpiLibrary, recogniseMpi } from './mpi-library.js';

export interface SrunPmi {
  /** `--mpi`, where we choose it. */
  words: string[];
  /** Slurm's pmi2 plugin will tell the program which ranks share a node, and gets that wrong for a hostfile. */
  needsRelay: boolean;
  library: MpiLibrary;
}

/** Picks the plugin that the program's MPI needs, unless the user or the site's default has already. */
export async function choosePmi(job: Program): Promise<SrunPmi> {
  const given = lastValue(job.line.options, 'mpi') ?? job.env.SLURM_MPI_TYPE;
  const [library, site] = await Promise.all([recogniseMpi(job), given ? undefined : queryPmiPlugins()]);
  const chosen = site && choosePlugin(library, site, job);
  const plugin = given ?? chosen ?? site?.preset;
  return {
    words: chosen ? [`--mpi=${chosen}`] : [],
    needsRelay: plugin === 'pmi2' && library.name !== 'none',
    library,
  };
}

function choosePlugin(
  { name, protocol }: MpiLibrary,
  site: { preset: string; available: string[] },
  job: Program,
): string | undefined {
  if (protocol === undefined) return undefined;
  const wanted = pluginFor(protocol);
  if (presetServes(site.preset, wanted)) return undefined;
  if (site.available.includes(wanted)) return wanted;
  job.notices.warn(warning('no-pmi-plugin', { mpi: name, plugin: wanted, preset: site.preset }));
  return undefined;
}

export function pluginFor(protocol: NonNullable<MpiLibrary['protocol']>): string {
  return protocol === 'pmix' ? 'pmix' : 'pmi2';
}

/** A site that names a version of PMIx, or Cray's plugin, has built its MPIs for that. */
export function presetServes(preset: string, plugin: string): boolean {
  return preset.startsWith(`${plugin}_`) || preset === 'cray_shasta';
}
