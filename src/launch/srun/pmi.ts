import type { MpiLibrary } from '../../mpi/library.js';
import { lastValue } from '../../slurm/command-line.js';
import { queryPmiPlugins } from '../../slurm/queries.js';
import type { Notices } from '../../support/notices.js';
import { warning } from '../../support/warnings.js';
import type { LauncherLimits } from '../facts.js';
import type { Program } from '../program.js';

export interface SrunPmi extends Pick<LauncherLimits, 'nodeMapping'> {
  /** `--mpi`, where we choose it. */
  words: string[];
}

/** Picks the plugin that the program's MPI needs, unless the user or the site's default has already. */
export async function choosePmi({ line, env }: Program, mpi: MpiLibrary, notices: Notices): Promise<SrunPmi> {
  const given = lastValue(line.options, 'mpi') ?? env.SLURM_MPI_TYPE;
  const site = given ? undefined : await queryPmiPlugins();
  const chosen = site && choosePlugin(mpi, site, notices);
  const plugin = given ?? chosen ?? site?.preset;
  const relayed = plugin === 'pmi2' && mpi.name !== 'none' ? 'pmi2' : undefined;
  return { words: chosen ? [`--mpi=${chosen}`] : [], nodeMapping: plugin?.startsWith('pmix') ? 'pmix' : relayed };
}

function choosePlugin(
  { name, protocol }: MpiLibrary,
  site: { preset: string; available: string[] },
  notices: Notices,
): string | undefined {
  if (protocol === undefined) return undefined;
  const wanted = pluginFor(protocol);
  if (presetServes(site.preset, wanted)) return undefined;
  if (site.available.includes(wanted)) return wanted;
  notices.warn(warning('no-pmi-plugin', { mpi: name, plugin: wanted, preset: site.preset }));
  return undefined;
}

export function pluginFor(protocol: NonNullable<MpiLibrary['protocol']>): string {
  return protocol === 'pmix' ? 'pmix' : 'pmi2';
}

/** A site that names a version of PMIx, or Cray's plugin, has built its MPIs for that. */
export function presetServes(preset: string, plugin: string): boolean {
  return preset.startsWith(`${plugin}_`) || preset === 'cray_shasta';
}
