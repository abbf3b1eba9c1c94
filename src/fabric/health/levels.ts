import { groupBy, largest, sum } from '../../support/arrays.js';
import { commonest, type Fabric, isCabling, usualRate } from '../fabric.js';
import type { Tier } from '../tiers.js';

export interface Level {
  /** 0 for the leaves. */
  level: number;
  switches: number;
  cablesDown: number;
  cablesUp: number;
  /** A switch's bandwidth down over its bandwidth up. Null at the top, and where the cables are not known. */
  oversubscription: { usual: number; worst: number; worstSwitch: string } | null;
}

export function measureLevels(fabric: Fabric, tiers: Tier[]): Level[] {
  const usual = usualRate(fabric) ?? 1;
  const bandwidthOf = (links: number[]): number => sum(links.map((link) => fabric.links[link].rate ?? usual));
  const ratioOf = (index: number): number =>
    Number((bandwidthOf(tiers[index].down) / bandwidthOf(tiers[index].up)).toFixed(2));
  const byLevel = [...groupBy(tiers.keys(), (index) => tiers[index].level)].sort(([a], [b]) => a - b);
  return byLevel.map(([level, members]) => {
    const measured = isCabling(fabric) ? members.filter((index) => tiers[index].up.length > 0) : [];
    const ratios = measured.map(ratioOf);
    const worst = largest(ratios);
    const worstSwitch = fabric.switches[measured[ratios.indexOf(worst)]]?.name;
    return {
      level,
      switches: members.length,
      cablesDown: sum(members.map((index) => tiers[index].down.length)),
      cablesUp: sum(members.map((index) => tiers[index].up.length)),
      oversubscription: ratios.length === 0 ? null : { usual: commonest(ratios) ?? worst, worst, worstSwitch },
    };
  });
}
