import Batch from './batch.js';
import Compare from './compare.js';
import Completion from './completion.js';
import Doctor from './doctor.js';
import FabricDiscover from './fabric/discover.js';
import FabricExport from './fabric/export.js';
import FabricForget from './fabric/forget.js';
import FabricRoute from './fabric/route.js';
import FabricServe from './fabric/serve.js';
import FabricShow from './fabric/show.js';
import Matching from './matching.js';
import Plan from './plan.js';
import ProfilesForget from './profiles/forget.js';
import ProfilesList from './profiles/list.js';
import ProfilesShow from './profiles/show.js';
import Report from './report.js';
import Run from './run.js';
import RuntimeBuild from './runtime/build.js';
import RuntimeCalibrate from './runtime/calibrate.js';
import Schedule from './schedule.js';
import Score from './score.js';
import Select from './select.js';

export const commands = {
  run: Run,
  compare: Compare,
  batch: Batch,
  select: Select,
  plan: Plan,
  score: Score,
  schedule: Schedule,
  matching: Matching,
  report: Report,
  'fabric:discover': FabricDiscover,
  'fabric:forget': FabricForget,
  'fabric:show': FabricShow,
  'fabric:route': FabricRoute,
  'fabric:export': FabricExport,
  'fabric:serve': FabricServe,
  'runtime:build': RuntimeBuild,
  'runtime:calibrate': RuntimeCalibrate,
  'profiles:list': ProfilesList,
  'profiles:show': ProfilesShow,
  'profiles:forget': ProfilesForget,
  doctor: Doctor,
  completion: Completion,
};
