import { pmiMapping } from '../../mpi/pmi-mapping.js';
import type { Survey } from '../../plan/machines.js';
import type { Cache } from '../../support/cache.js';
import { type PlacedDecision, startingHosts } from '../decision.js';
import { type NodeFacts, visibilityOf } from '../facts.js';
import { shareLines } from '../hostfiles.js';
import type { RunRequest } from '../request.js';
import { bindingTable } from './binding-table.js';
import { withLocalOrder } from './gpu-order.js';

/**
 * The helper's options, by which each rank is bound and its MPI learns which share a host. `assumed` is what the plan
 * takes the nodes to be without having asked them, for the helper to check.
 */
export function helperOptions(
  request: RunRequest,
  decision: PlacedDecision,
  facts: NodeFacts,
  { cache, rankVariable, assumed }: { cache: Cache; rankVariable: string; assumed?: Survey },
): string[] {
  const visibility = visibilityOf(request, facts);
  const table = bindingTable(visibility === 'local' ? withLocalOrder(decision) : decision.plan, assumed);
  const { rankOfProcess } = decision;
  return [
    `--rank-variable=${rankVariable}`,
    `--mapping=${pmiMapping(startingHosts(decision)) ?? 'unknown'}`,
    ...(rankOfProcess ? [`--rank-of-process=${shareLines(cache, rankOfProcess.map(String))}`] : []),
    ...(table ? [`--bindings=${shareLines(cache, table)}`] : []),
    ...(visibility === 'own' ? [] : [`--${visibility}-gpus`]),
    ...(request.showsBinding ? ['--show'] : []),
  ];
}
