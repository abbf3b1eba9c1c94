import type { Discovery } from '../fabric/discovered/discovery.js';
import { type KeptFabric, mergeDiscoveries } from '../fabric/discovered/merge.js';
import { DiscoveryStore } from '../fabric/discovered/store.js';
import { queryConfig } from '../slurm/queries.js';
import { StorageError } from '../support/atomic-write.js';
import { findProgram } from '../support/find-program.js';
import type { Notices } from '../support/notices.js';
import type { ResolvedSettings } from './settings.js';

/**
 * Keeps what `splace fabric discover` found, so that later jobs on this cluster use it where the site gives no topology:
 * `await keepDiscovered(context, { kind: 'measured', paths })`. Hosts have Slurm's node names, and a flat answer lists
 * its hosts too. It prints one line, and a folder that cannot be written is no error. It gives the folder if it kept them.
 */
export async function keepDiscovered(
  { settings, notices }: { settings: ResolvedSettings; notices: Notices },
  found: Omit<Discovery, 'foundAt'>,
): Promise<string | undefined> {
  if (settings.discovered === 'ignore' || found.paths.hosts.length === 0) return undefined;
  const store = await discoveryStoreOf(settings);
  if (store === undefined) {
    notices.inform("Slurm does not give the cluster's name, so this is not kept for later jobs");
    return undefined;
  }
  try {
    store.keep({ ...found, foundAt: new Date().toISOString() });
  } catch (error) {
    if (!(error instanceof StorageError)) throw error;
    notices.inform(`${error.message}; this is not kept for later jobs`);
    return undefined;
  }
  notices.inform(`kept in ${store.folder}, for later jobs to which the site gives no topology`);
  return store.folder;
}

/** What was discovered of this cluster, merged, if anything was. */
export async function findDiscovered(settings: ResolvedSettings, notices: Notices): Promise<KeptFabric | undefined> {
  const { discoveries = [], unreadable = [] } = (await discoveryStoreOf(settings))?.read() ?? {};
  if (unreadable.length > 0)
    notices.inform(`${unreadable[0]} is damaged or from a later release of splace, and is passed over`);
  return discoveries.length > 0 ? mergeDiscoveries(discoveries) : undefined;
}

/** Nothing where there is no Slurm to name the cluster. */
export async function discoveryStoreOf(settings: ResolvedSettings): Promise<DiscoveryStore | undefined> {
  const { env } = process;
  const cluster = env.SLURM_CLUSTER_NAME || (findProgram('scontrol', env) && (await queryConfig())?.('ClusterName'));
  return cluster ? new DiscoveryStore(settings['discovery-dir'], cluster, env.HOME) : undefined;
}
