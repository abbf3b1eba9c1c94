// Anneals every start briefly, and spends the rest of the work on the best.
import { compareMetrics } from '../metrics.js';
import type { MappingProblem, Placement } from '../problem.js';
import type { Search } from './attempt.js';
import type { Budget } from './budget.js';
import type { Start } from './choice.js';
import { makeAttempts } from './threads.js';

export async function race(
  { seed, threads = 1, progress }: MappingProblem,
  search: Search,
  starts: Start[],
  { work, enough, finalists, finalWork }: Budget,
): Promise<Placement[]> {
  const attempts = starts.map((start, index) => ({ ...start, work, seed: seed * starts.length + index }));
  const heatsShare = (attempts.length * work) / (attempts.length * work + finalists * finalWork);
  // On a torus or a dragonfly, starts with the same busiest link still differ widely between the switches.
  const heats = await makeAttempts(search, attempts, {
    threads,
    enough: search.network.shape ? attempts.length : enough,
    progress: (stage, done) => progress?.(stage, stage === 'refining' ? heatsShare * done : done),
  });
  const finals = heats
    .map((found, index) => ({ ...found, attempt: attempts[index] }))
    .sort((a, b) => compareMetrics(a.metrics, b.metrics))
    .slice(0, finalists)
    .map(({ placement, attempt: { rankShare, tries, seed: own } }) => ({
      resume: placement,
      rankShare,
      tries,
      work: finalWork,
      seed: ~own,
    }));
  const polished = await makeAttempts(search, finals, {
    threads,
    enough: finalists,
    progress: (stage, done) => progress?.(stage, heatsShare + (1 - heatsShare) * done),
  });
  return [...heats, ...polished].map(({ placement }) => placement);
}
