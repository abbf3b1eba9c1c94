import { Worker } from 'node:worker_threads';
import { packagePath } from '../../support/package-path.js';
import type { Progress } from '../../support/progress.js';
import { type Attempt, type Batch, type Found, makeBatch, type Search, untilEnough } from './attempt.js';

/** Below this much annealing, a thread costs more to start and to warm up than it saves. */
const WORTH_A_THREAD = 1.5e7;

/**
 * The result of each attempt in order, until `enough` of them have reached the bound. This thread takes its share, and any
 * that another thread fails to do.
 */
export async function makeAttempts(
  search: Search,
  attempts: Attempt[],
  { threads, enough, progress }: { threads: number; enough: number; progress?: Progress },
): Promise<Found[]> {
  if (attempts.length === 0) return [];
  const share = Math.ceil(attempts.length / (attempts[0].work < WORTH_A_THREAD ? 1 : threads));
  const [first, ...others] = Array.from({ length: Math.ceil(attempts.length / share) }, (_, index) => ({
    search,
    attempts: attempts.slice(index * share, (index + 1) * share),
    enough,
  }));
  const workers = others.map(onWorker);
  const results = makeBatch(first, progress);
  for (const [index, { result, stop }] of workers.entries()) {
    if (untilEnough(search, results, enough)) stop();
    else results.push(...((await result) ?? makeBatch(others[index], progress)));
  }
  return untilEnough(search, results, enough) ?? results;
}

/** The result is nothing if the thread fails. */
function onWorker(workerData: Batch): { result: Promise<Found[] | undefined>; stop(): void } {
  let worker: Worker | undefined;
  const result = new Promise<Found[]>((resolve, reject) => {
    worker = new Worker(packagePath('dist/search-worker.js'), { workerData, execArgv: [] })
      .once('message', resolve)
      .once('error', reject);
  });
  return { result: result.catch(() => undefined), stop: () => void worker?.terminate() };
}
