import { type SiteFacts, visibilityOf } from '../launch/facts.js';
import type { RunRequest } from '../launch/request.js';
import type { Plan } from '../plan/plan.js';

export interface GpuNote {
  text: string;
  /** It is said again if the job fails, since it may be why. */
  mayExplainFailure?: true;
}

/** What the user should know about the GPUs that the ranks will see. */
export function noteOnGpus(
  request: Pick<RunRequest, 'gpuVisibility'>,
  facts: SiteFacts,
  { ranks }: Plan,
): GpuNote | undefined {
  const bound = ranks.flatMap(({ host, gpus }) => (gpus ? { host, gpus } : []));
  if (visibilityOf(request, facts) === 'local') {
    const isShared = new Set(bound.map(({ host, gpus }) => `${host} ${gpus[0]}`)).size < bound.length;
    if (isShared)
      return {
        text: 'ranks share GPUs, so entry SLURM_LOCALID modulo their number is the planned GPU only for as many ranks as it can be',
      };
    const hasSeveral = bound.some(({ gpus }) => gpus.length > 1);
    return hasSeveral
      ? { text: "ranks have several GPUs; entry SLURM_LOCALID is each rank's first, and the others follow" }
      : undefined;
  }
  const hidesSome = bound.some(({ host, gpus }) => gpus.length < (facts.survey?.nodes[host]?.grant.gpus?.length ?? 0));
  if (request.gpuVisibility !== undefined || facts.narrowsGpus || !hidesSome) return undefined;
  return {
    text: 'each rank sees only its own GPUs, from number 0; a program that opens number SLURM_LOCALID needs --gpu-visibility local',
    mayExplainFailure: true,
  };
}
