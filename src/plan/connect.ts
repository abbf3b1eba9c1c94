import { routesAdaptively } from '../fabric/adaptive-routing.js';
import { isKept } from '../fabric/discovered/kept-fabric.js';
import { CoverageError, type Fabric, singleSwitch } from '../fabric/fabric.js';
import { buildNetwork, type Network } from '../fabric/network.js';
import { isInstanceId } from '../fabric/node-names.js';
import { describeHosts } from '../input/hostlist.js';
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
    if (!(fabric.tables || fabric.shape || routesAdaptively(fabric) || isKept(fabric)))
      notices.warn(warning('no-routes'));
    return { network, fabric };
  } catch (fault) {
    const error = explained(fault, fabric, hosts);
    if (!(error instanceof CoverageError && tolerateGaps)) throw error;
    const cabling = error.file === fabric.tables?.file ? { ...fabric, tables: undefined } : undefined;
    notices.warn(warning(cabling ? 'hosts-not-in-routes' : 'hosts-not-in-topology', { reason: error.message }));
    return { network: buildNetwork(cabling ?? singleSwitch(hosts), hosts), fabric: cabling };
  }
}

/** A topology that has instance ids where the job has names lacks no host, but the way from one to the other. */
function explained(error: unknown, fabric: Fabric, hosts: string[]): unknown {
  if (!(error instanceof CoverageError) || hosts.some(isInstanceId) || ![...fabric.hosts.keys()].every(isInstanceId))
    return error;
  return new CoverageError(`it has instance ids, and nothing says which is ${describeHosts(hosts)}`, {
    file: fabric.origin,
    hint: "Add the output of `aws ec2 describe-instances` to the file, or have Slurm's nodes state their InstanceId.",
  });
}
