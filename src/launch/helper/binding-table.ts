import { formatCpuList } from '../../hardware/cpu-list.js';
import type { Survey } from '../../plan/machines.js';
import type { Plan } from '../../plan/plan.js';

/**
 * A line for each rank, for the helper: CPUs, threads, OpenMP places, GPU variable, GPUs, adapter and port, and then
 * the GPUs and the kind that its node is `assumed` to have, the variables that may be set, and OFI's number for the
 * adapter, with `-` for none. All lines are equally long, so that a rank reads only its own. Gives nothing if nothing is bound.
 */
export function bindingTable({ nodes, ranks }: Plan, assumed?: Survey): string[] | undefined {
  if (!ranks.some(({ cpus, gpus, adapter }) => cpus || gpus || adapter)) return undefined;
  const nodeOf = new Map(nodes.map((node) => [node.host, node]));
  const lines = ranks.map(({ host, cpus, threads, gpus, adapter }) => {
    const { gpuVendor, verbsPorts, variables, ofiNics } = nodeOf.get(host) ?? {};
    const port = adapter === undefined ? undefined : verbsPorts?.[adapter];
    const node = assumed?.nodes[host];
    const fields = [
      cpus && formatCpuList(cpus),
      cpus && (threads ?? cpus.length),
      cpus && ((threads ?? cpus.length) === cpus.length ? 'threads' : 'cores'),
      gpus && (gpuVendor === 'amd' ? 'ROCR_VISIBLE_DEVICES' : 'CUDA_VISIBLE_DEVICES'),
      gpus?.join(),
      port && adapter,
      port,
      gpus && node?.grant.gpus?.join(),
      node?.kind !== undefined && node.kindHash,
      variables?.join(),
      adapter && ofiNics?.[adapter]?.toString(),
    ];
    return fields.map((field) => field || '-').join(' ');
  });
  const width = lines.reduce((most, { length }) => Math.max(most, length), 0);
  return lines.map((line) => line.padEnd(width));
}
