// TACS2 (Subramoni, 2013): as TACS1, but with no more steps than nodes. A meeting that found no room goes into the step in
// which its two nodes have the least to do, and of those into the emptiest, even though a link may then be over its cap.

import { minimumBy } from '../../support/arrays.js';
import type { Algorithm } from '../algorithm.js';
import type { Dense } from '../dense/dense.js';
import { draftSteps, nodesOf, planSteps, USUAL_FLOWS } from '../dense/node-steps.js';

export const tacs2: Algorithm<Dense> = (options) => {
  const flows = options.count('flows') ?? USUAL_FLOWS;
  return (problem, { layout }) => {
    const nodes = nodesOf(layout);
    const { steps, left } = planSteps(layout.network, nodes, flows, nodes.length);
    const busy = steps.map(() => new Int32Array(nodes.length));
    for (const [step, meetings] of steps.entries()) for (const node of meetings.flat()) busy[step][node]++;
    for (const [a, b] of left) {
      const step = minimumBy(
        steps.keys(),
        (index) => (busy[index][a] + busy[index][b]) * nodes.length ** 2 + steps[index].length,
      );
      steps[step].push([a, b]);
      busy[step][a]++;
      busy[step][b]++;
    }
    return draftSteps(problem, layout, steps);
  };
};
