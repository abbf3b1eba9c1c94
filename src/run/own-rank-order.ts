import type { StartFacts } from '../launch/facts.js';
import type { RunRequest } from '../launch/request.js';
import { CHOOSES_RANK_ORDER } from '../mpi/cray-rank-order.js';
import { type Warning, warning } from '../support/warnings.js';
import { whoHasChosen } from '../tuning/others-choices.js';
import { settingSourcesOf } from './tuning.js';

/** Set if Cray's MPI has been given an order by someone else. It would then renumber whatever we had placed. */
export function ownRankOrder(request: RunRequest, facts: StartFacts): Warning | undefined {
  // Behind a wrapper the variables are themselves the sign of Cray's MPI.
  if (!facts.mpi.readsRankOrder && facts.mpi.name !== 'unknown') return undefined;
  const reason = whoHasChosen({ choices: CHOOSES_RANK_ORDER, files: [] }, settingSourcesOf(request, facts));
  return reason === undefined ? undefined : warning('own-rank-order', { reason });
}
