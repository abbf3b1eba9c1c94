import type { NodeSource } from '../source.js';

/** GPUs reach one another over NVLink if both values agree. One outside any domain has `[N/A]`, or a UUID of zeros. */
export const nvlink: NodeSource = {
  title: 'NVLink domains',
  command: 'nvidia-smi --query-gpu=fabric.clusterUuid,fabric.cliqueId --format=csv,noheader',
  read(output) {
    const gpus = [...output.toLowerCase().matchAll(/^([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}), *(\d+)\s*$/gm)];
    const domains = new Set(gpus.flatMap(([, uuid, clique]) => (/^[0-]+$/.test(uuid) ? [] : `${uuid}.${clique}`)));
    return domains.size === 1 ? { domain: [...domains][0] } : undefined;
  },
};
