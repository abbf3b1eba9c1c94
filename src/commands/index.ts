import FabricRoute from './fabric/route.js';
import FabricShow from './fabric/show.js';
import Plan from './plan.js';
import Run from './run.js';
import Score from './score.js';

export const commands = {
  run: Run,
  plan: Plan,
  score: Score,
  'fabric:show': FabricShow,
  'fabric:route': FabricRoute,
};
