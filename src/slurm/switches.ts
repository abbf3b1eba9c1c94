import { isKept } from '../fabric/discovered/kept-fabric.js';
import type { Fabric } from '../fabric/fabric.js';
import { fewestLeaves } from '../select/select.js';
import type { NamedValue } from './command-line.js';
import { nodesBeforeAllocation, readStepRequest } from './step-request.js';

/** The count for `--switches` that makes Slurm choose compactly, or nothing where it would not help. */
export function switchesFor(fabric: Fabric, options: readonly NamedValue[]): number | undefined {
  const request = readStepRequest(options);
  const count = nodesBeforeAllocation(request) ?? 0;
  const isChosen = options.some(({ name }) => name === 'switches') || count <= (request.hosts?.length ?? 1);
  return isChosen || fabric.blocks || fabric.shape || isKept(fabric) ? undefined : fewestLeaves(fabric, count);
}
