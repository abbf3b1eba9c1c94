import { sortHosts } from '../../input/hostlist.js';
import { groupBy } from '../../support/arrays.js';
import { type Fabric, isCabling } from '../fabric.js';
import { tiersOf } from '../tiers.js';
import { type Disagreement, findDisagreements } from './disagreements.js';
import { type Level, measureLevels } from './levels.js';
import { findMissingCables, type MissingCables } from './missing-cables.js';
import { findSlowCables, type SlowCable } from './slow-cables.js';
import { findUnevenUplinks, type UnevenUplinks } from './uplink-loads.js';

/** Null stands for a check that could not be made: it needs the real cables, the tables, or Slurm's topology. */
export interface FabricHealth {
  levels: Level[];
  slowCables: SlowCable[] | null;
  missingCables: MissingCables[] | null;
  unevenUplinks: UnevenUplinks[] | null;
  slurmTopology: { origin: string; disagreements: Disagreement[] } | null;
}

/** `declared` is the topology that Slurm schedules by. */
export function checkHealth(fabric: Fabric, declared?: Fabric): FabricHealth {
  const tiers = tiersOf(fabric);
  return {
    levels: measureLevels(fabric, tiers),
    slowCables: isCabling(fabric) ? sortBySwitch(findSlowCables(fabric, tiers)) : null,
    missingCables: isCabling(fabric) ? sortBySwitch(findMissingCables(fabric, tiers)) : null,
    unevenUplinks: fabric.tables ? sortBySwitch(findUnevenUplinks(fabric, fabric.tables, tiers)) : null,
    slurmTopology: declared
      ? { origin: declared.origin, disagreements: findDisagreements(fabric, tiers, declared) }
      : null,
  };
}

function sortBySwitch<Finding extends { switch: string }>(findings: Finding[]): Finding[] {
  const bySwitch = groupBy(findings, (finding) => finding.switch);
  return sortHosts(bySwitch.keys()).flatMap((name) => bySwitch.get(name) ?? []);
}
