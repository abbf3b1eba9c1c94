import { Worker } from 'node:worker_threads';
import { packagePath } from '../../support/package-path.js';
import type { Progress } from '../../support/progress.js';
import type { Placement } from '../problem.js';
import { type Attempt, makeAttempt, type Search } from './attempt.js';

/** Below this much annealing, a thread costs more to start and to warm up than it saves. */
const WORTH_A_THREAD = 1.5e7;

export interface Batch {
  search: Search;
  attempts: Attempt[];
}

/** The result of each attempt, in order. This thread takes its share, and any that another thread fails to do. */
export async function makeAttempts(
  search: Search,
  attempts: Attempt[],
  threads: number,
  progress?: Progress,
): Promise<Placement[]> {
  const share = Math.ceil(attempts.length / (attempts[0].work < WORTH_A_THREAD ? 1 : threads));
  const batches = Array.from({ length: Math.ceil(attempts.length / share) }, (_, index) =>
    attempts.slice(index * share, (index + 1) * share),
  );
  const here = (batch: Attempt[]): Placement[] =>
    batch.map((attempt, index) =>
      makeAttempt(search, attempt, (stage, done) => progress?.(stage, (index + done) / batch.length)),
    );
  const elsewhere = batches.slice(1).map((batch) => onWorker({ search, attempts: batch }).catch(() => here(batch)));
  return [here(batches[0]), ...(await Promise.all(elsewhere))].flat();
}

function onWorker(workerData: Batch): Promise<Placement[]> {
  return new Promise((resolve, reject) => {
    new Worker(packagePath('dist/search-worker.js'), { workerData, execArgv: [] })
      .once('message', resolve)
      .once('error', reject);
  });
}
