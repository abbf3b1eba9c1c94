import type { NodeBinder, NodeKind } from '../node-binder.js';

/** What wrapper scripts and Slurm's own binding do: the GPUs in their numbered order. Cores still follow the GPU. */
export function rankOrder({ seats }: NodeKind): NodeBinder {
  const inOrder = seats.toSorted((a, b) => (a.gpus[0]?.index ?? 0) - (b.gpus[0]?.index ?? 0));
  return () => inOrder;
}
