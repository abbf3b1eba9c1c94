// TACS2 (Subramoni, 2013): as TACS1, but with no more steps than nodes. A meeting that found no room goes into the step in
// which its two nodes have the least to do, and of those into the emptiest, even though a link may then be over its cap.

import type { Algorithm } from '../algorithm.js';
import type { Dense } from '../dense/dense.js';
import type { Meeting } from '../dense/matcher.js';
import { draftSteps, nodesOf, planSteps, USUAL_FLOWS } from '../dense/node-steps.js';

export const tacs2: Algorithm<Dense> = (options) => {
  const flows = options.count('flows') ?? USUAL_FLOWS;
  return (problem, { layout }) => {
    const nodes = nodesOf(layout);
    const { steps, left } = planSteps(layout.network, nodes, flows, nodes.length);
    const busy = nodes.map(() => new Int32Array(steps.length));
    for (const [step, meetings] of steps.entries()) for (const node of meetings.flat()) busy[node][step]++;
    for (const [a, b] of left) {
      const step = quietestStep(steps, busy[a], busy[b]);
      steps[step].push([a, b]);
      busy[a][step]++;
      busy[b][step]++;
    }
    return draftSteps(problem, layout, steps);
  };
};

function quietestStep(steps: Meeting[][], first: Int32Array, second: Int32Array): number {
  let best = 0;
  for (let step = 1; step < steps.length; step++) {
    const more = first[step] + second[step] - first[best] - second[best];
    if ((more || steps[step].length - steps[best].length) < 0) best = step;
  }
  return best;
}
