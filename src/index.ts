export type { Binding, BindingOptions } from './bind/binding.js';
export type { Adapter, Fabric, Link, Switch } from './fabric/fabric.js';
export { checkHealth, type FabricHealth } from './fabric/health/health.js';
export { loadFabric } from './fabric/read-fabric.js';
export { findRoute, type Hop, type Route } from './fabric/route.js';
export { type FabricSummary, type HostCluster, summariseFabric } from './fabric/summary.js';
export { EXPORT_FORMATS, type ExportFormat, exportFabric } from './fabric/write-fabric.js';
export type { Hardware } from './hardware/hardware.js';
export { loadHardware } from './hardware/read-hardware.js';
export { compressHostlist, expandHostlist } from './input/hostlist.js';
export { encodeRuntimePlan, type RuntimeOptions, ranksInBlocks } from './libsplace/files/runtime-plan.js';
export { MAPPER_NAMES, type MapperName } from './map/mappers.js';
export type { Metrics } from './map/metrics.js';
export type { Effort } from './map/problem.js';
export { loadTraffic } from './pattern/pattern.js';
export type { Profile } from './pattern/profile/profile.js';
export { loadProfile } from './pattern/profile/read.js';
export type { Traffic } from './pattern/traffic.js';
export type { JobShape } from './plan/job-shape.js';
export type { DescribedHardware } from './plan/machines.js';
export { type MappingOptions, makePlan, scorePlacement, type Workload } from './plan/make-plan.js';
export {
  hostsOf,
  type NodeSlots,
  type Plan,
  type PlannedSchedule,
  type ScheduleRequest,
  type ScheduleSet,
} from './plan/plan.js';
export { loadPlan, savePlan } from './plan/plan-file.js';
export type { CostConstants } from './schedule/choose/constants.js';
export { loadCosts } from './schedule/choose/costs-file.js';
export { COLLECTIVE_NAMES, type CollectiveName } from './schedule/names.js';
export { type SelectionRequest, selectNodes, TooFewNodesError } from './select/select.js';
export { STRATEGY_NAMES, type StrategyName } from './select/selection.js';
export { isServiceAddress } from './service/address.js';
export { InputError, SplaceError } from './support/errors.js';
