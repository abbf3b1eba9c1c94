import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';
import type { SiteFacts } from '../launch/facts.js';
import type { RunRequest } from '../launch/request.js';
import type { Training } from '../launch/training.js';
import { suitsRanks } from '../pattern/pattern.js';
import { resolveShape } from '../plan/job-shape.js';
import { findProgram } from '../support/find-program.js';
import { type Warning, warning } from '../support/warnings.js';
import { readTraining } from './frameworks/frameworks.js';
import type { RunServices } from './services.js';
import { whyUnfit } from './workers.js';

const DATA_PARALLEL = 'parallel:dp';
/** Below the ports that Linux gives to outgoing connections, and those that the frameworks take by default. */
const PORTS = [20_000, 29_400] as const;
const MOST_TRIES = 20;

/** Recognises a training job. Its workers share out a task's CPUs and GPUs themselves, so nothing is bound unless asked. */
export async function withTraining(request: RunRequest, services: RunServices): Promise<RunRequest> {
  const usesSrun = (request.launcher ?? 'srun') === 'srun' && findProgram('srun', request.env) !== undefined;
  const training = usesSrun ? await readTraining(request, request.framework) : undefined;
  if (training === undefined) return request;
  services.countWorkers(training.workers, usualPattern(training));
  const binder = request.binder ?? ((request.gpuVisibility ?? 'srun') === 'srun' ? 'none' : undefined);
  return {
    ...request,
    training: { ...training, port: training.port ?? `${await findPort()}` },
    tools: { ...request.tools, mpi: request.tools.mpi ?? 'none' },
    binder,
    discovers: request.discovers && binder !== 'none',
  };
}

/** Once the number of tasks is known, the program's own options may describe the traffic. */
export function describeTraffic({ training }: RunRequest, services: RunServices, tasks: number): void {
  if (training) services.countWorkers(training.workers, usualPattern(training, tasks));
}

/** What stands in where the user gives no pattern. Options that we may have misread must not get the job refused. */
export function usualPattern({ workers, pattern, obstacle }: Training, tasks?: number): string | undefined {
  if (obstacle) return undefined;
  const isKnown = pattern !== undefined && tasks !== undefined && workers !== 'unknown';
  return isKnown && suitsRanks(pattern, tasks * workers) ? pattern : DATA_PARALLEL;
}

/** Why the tasks of a training job on these nodes cannot be given an order. */
export function obstacleTo({ training }: RunRequest, { shape }: SiteFacts): Warning | undefined {
  const reason = training && shape && whyUnfit(training, resolveShape(shape));
  return reason === undefined ? undefined : warning('order-not-applied', { reason });
}

/** One that is free on this host, which in a batch job is the master's. */
async function findPort(tries = MOST_TRIES): Promise<number> {
  const port = randomInt(...PORTS);
  const isFree = await new Promise<boolean>((resolve) => {
    const server = createServer().once('error', () => resolve(false));
    server.listen(port, '127.0.0.1', () => server.close(() => resolve(true)));
  });
  return isFree || tries === 1 ? port : findPort(tries - 1);
}
