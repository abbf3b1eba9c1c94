import { type Gpu, type Hardware, NOMINAL_BANDWIDTH } from '../hardware.js';

/** The weight of one XGMI link. A pair that is two links apart has twice as much. */
const DIRECT_WEIGHT = 15;

/** AMD's tools count 1 hop for every XGMI pair, so the weights tell which are neighbours. */
export function isDirectXgmi(linkType: string, weight: string): boolean {
  return /xgmi/i.test(linkType) && Number(weight) <= DIRECT_WEIGHT;
}

/** A node as AMD's tools show it: GPUs and their links, and no CPUs. */
export function amdNode(gpuLinks: number[][], numaNodes: (number | undefined)[] = []): Hardware {
  const gpus = gpuLinks.map((_, index): Gpu => {
    const path = [{ id: `gpu ${index}`, bandwidth: NOMINAL_BANDWIDTH.pcie }];
    return { index, vendor: 'amd', cpus: [], numa: numaNodes[index], path };
  });
  return { cores: [], packages: 0, numaDomains: [], gpus, adapters: [], gpuLinks };
}
