import { CoverageError, type Fabric, singleSwitch } from '../fabric/fabric.js';
import { buildNetwork, type Network } from '../fabric/network.js';
import type { Notices } from '../support/notices.js';
import { warning } from '../support/warnings.js';

/** Builds a job's network from as much as is known about its nodes, and gives back the fabric as far as it served. */
export function connect(
  { fabric, tolerateGaps }: { fabric?: Fabric; tolerateGaps?: boolean },
  hosts: string[],
  notices: Notices,
): { network: Network; fabric?: Fabric } {
  if (fabric === undefined || fabric.flat) {
    if (fabric === undefined && hosts.length > 1) notices.warn(warning('no-topology'));
    return { network: buildNetwork(singleSwitch(hosts), hosts) };
  }
  try {
    const network = buildNetwork(fabric, hosts);
    if (!fabric.tables) notices.warn(warning('no-routes'));
    return { network, fabric };
  } catch (error) {
    if (!(error instanceof CoverageError && tolerateGaps)) throw error;
    const cabling = error.file === fabric.tables?.file ? { ...fabric, tables: undefined } : undefined;
    notices.warn(warning(cabling ? 'hosts-not-in-routes' : 'hosts-not-in-topology', { reason: error.message }));
    return { network: buildNetwork(cabling ?? singleSwitch(hosts), hosts), fabric: cabling };
  }
}
