import type { Flow, FlowTimer, TimedFlow } from './flows.js';

interface Waiting {
  flows: Flow[];
  answer(flows: Promise<TimedFlow[] | undefined>): void;
}

/**
 * Does some work on each of several groups of nodes, and runs their rounds together, since flows inside different
 * groups share no link. Each work numbers its own nodes from 0.
 */
export function sideBySide<T>(
  timer: FlowTimer,
  groups: number[][],
  work: (size: number, timer: FlowTimer) => Promise<T>,
): Promise<T[]> {
  let working = groups.length;
  const waiting: Waiting[] = [];
  const runIfAllWait = (): void => {
    if (working === 0 || waiting.length < working) return;
    const parts = waiting.splice(0);
    const timed = timer(parts.flatMap(({ flows }) => flows));
    let end = 0;
    for (const { flows, answer } of parts) {
      const start = end;
      end += flows.length;
      answer(timed.then((all) => all?.slice(start, start + flows.length)));
    }
  };
  const timerFor =
    (nodes: number[]): FlowTimer =>
    async (own) => {
      const flows = own.map(({ source, target }) => ({ source: nodes[source], target: nodes[target] }));
      const timed = await new Promise<TimedFlow[] | undefined>((answer) => {
        waiting.push({ flows, answer });
        runIfAllWait();
      });
      return timed?.map(({ rate }, index) => ({ ...own[index], rate }));
    };
  return Promise.all(
    groups.map(async (nodes) => {
      const result = await work(nodes.length, timerFor(nodes));
      working--;
      runIfAllWait();
      return result;
    }),
  );
}
