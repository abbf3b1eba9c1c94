import { type Fabric, usualRate } from '../fabric/fabric.js';
import type { Hardware } from '../hardware/hardware.js';
import type { RecordedLibrary } from '../pattern/profile/profile.js';
import type { CostContext } from '../schedule/algorithm.js';
import { type CostConstants, DEFAULT_CONSTANTS } from '../schedule/choose/constants.js';
import { silence } from '../support/notices.js';
import { connect } from './connect.js';
import { type HardwareKnowledge, knowsHardware, machinesOf } from './machines.js';
import type { Plan } from './plan.js';

const BYTES_PER_GIGABIT = 1e9 / 8;

/** Where a plan has put the ranks, and what messages cost there. Measured constants go before the fabric's nominal rate. */
export function costContextOf(
  plan: Plan,
  site: HardwareKnowledge & { fabric?: Fabric; mpi?: RecordedLibrary['name'] | 'none' },
  costs: Partial<CostConstants> = {},
): CostContext {
  const hosts = plan.nodes.map(({ host }) => host);
  const { network, fabric } = connect({ fabric: site.fabric, tolerateGaps: true }, hosts, silence);
  const machines: Hardware[] = knowsHardware(site) ? machinesOf(hosts, site, silence).nodes : [];
  const numberOf = new Map(hosts.map((host, node) => [host, node]));
  const nodeOf = Int32Array.from(plan.ranks, ({ host }) => numberOf.get(host) ?? 0);
  const socketOf = Int32Array.from(
    plan.ranks,
    ({ cpus }, rank) =>
      (cpus && machines[nodeOf[rank]]?.cores.find((core) => core.cpus.includes(cpus[0]))?.package) ?? 0,
  );
  const seated = new Int32Array(hosts.length);
  const dieOf = Int32Array.from(plan.ranks, ({ gpus }, rank) => gpus?.[0] ?? seated[nodeOf[rank]]++);
  const rate = fabric && usualRate(fabric);
  const nominal = rate
    ? { networkBandwidth: rate * BYTES_PER_GIGABIT, injectionBandwidth: rate * BYTES_PER_GIGABIT }
    : {};
  return {
    layout: { network, nodeOf, socketOf, dieOf, dieLinks: machines.map(dieLinksOf) },
    library: site.mpi && site.mpi !== 'none' ? { name: site.mpi, version: '' } : undefined,
    constants: { ...DEFAULT_CONSTANTS, ...nominal, ...costs },
  };
}

function dieLinksOf({ gpus, gpuLinks }: Hardware): number[][] | undefined {
  if (!gpuLinks.some((row) => row.some(Boolean))) return undefined;
  const placeOf = Array.from({ length: Math.max(...gpus.map(({ index }) => index)) + 1 }, (_, die) =>
    gpus.findIndex(({ index }) => index === die),
  );
  return placeOf.map((from) => placeOf.map((to) => gpuLinks[from]?.[to] ?? 0));
}
