import type { Grant } from '../../hardware/grant.js';
import type { Hardware } from '../../hardware/hardware.js';
import type { Survey } from '../../plan/machines.js';
import { groupBy } from '../../support/arrays.js';

export interface SurveyedNode {
  host: string;
  kind: string;
  grant: Grant;
}

/** Joins the nodes' grants with their hardware, which `hardwareOf` is asked for once for each kind and number of GPUs. */
export async function assembleSurvey(
  nodes: SurveyedNode[],
  hardwareOf: (node: SurveyedNode, gpus: number) => Promise<Hardware | undefined> | Hardware | undefined,
): Promise<Survey> {
  const gpusOf = ({ grant }: SurveyedNode): number => grant.gpus?.length ?? 0;
  const kinds: Hardware[] = [];
  const indexOf = new Map<SurveyedNode, number>();
  for (const alike of groupBy(nodes, (node) => `${node.kind} ${gpusOf(node)}`).values()) {
    const hardware = await hardwareOf(alike[0], gpusOf(alike[0]));
    if (hardware === undefined) continue;
    for (const node of alike) indexOf.set(node, kinds.length);
    kinds.push(hardware);
  }
  const entries = nodes.map((node) => [node.host, { kind: indexOf.get(node), kindHash: node.kind, grant: node.grant }]);
  return { kinds, nodes: Object.fromEntries(entries) };
}
