import { CoverageError, type Fabric, singleSwitch } from '../fabric/fabric.js';
import { buildNetwork, type Network } from '../fabric/network.js';
import type { Notices } from '../support/notices.js';

const FLAT = 'the nodes are taken to share one switch';
const MODELLED = 'routes are modelled as an even spread over the shortest paths';

/** Builds a job's network from as much as is known about its nodes, and gives back the fabric as far as it served. */
export function connect(
  { fabric, tolerateGaps }: { fabric?: Fabric; tolerateGaps?: boolean },
  hosts: string[],
  notices: Notices,
): { network: Network; fabric?: Fabric } {
  if (fabric === undefined || fabric.flat) {
    if (fabric === undefined && hosts.length > 1) notices.degrade('no topology is known', FLAT);
    return { network: buildNetwork(singleSwitch(hosts), hosts) };
  }
  try {
    const network = buildNetwork(fabric, hosts);
    if (!fabric.tables) notices.degrade('no forwarding tables are known', MODELLED);
    return { network, fabric };
  } catch (error) {
    if (!(error instanceof CoverageError && tolerateGaps)) throw error;
    const cabling = error.file === fabric.tables?.file ? { ...fabric, tables: undefined } : undefined;
    notices.degrade(error.message, cabling ? MODELLED : FLAT);
    return { network: buildNetwork(cabling ?? singleSwitch(hosts), hosts), fabric: cabling };
  }
}
