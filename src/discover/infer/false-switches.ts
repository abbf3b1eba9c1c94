// Not every group is a switch. A leaf on which the job has few nodes never fills its uplink, least of all with flows
// that fuller leaves have already slowed. The nodes of all such leaves are fast with one another, and come out as one group.
import { minimumBy, sum } from '../../support/arrays.js';
import { type Branch, eachAlone, outflowOf } from './branch.js';
import { rateAtShare } from './flows.js';
import { takeInTurns } from './uplinks.js';

/** Rates that are within this share of one another are taken to be the same. */
const ALIKE = 0.87;

/** Finds the switches among these nodes, of which the first `helpers` have no uplink in their way. */
export type Examine = (nodes: number[], helpers: number) => Promise<Branch[]>;

/** Puts in the place of each false switch what is really there. The first `helpers` nodes have no uplink in their way. */
export async function withoutFalseSwitches(
  found: Branch[],
  linkRate: number,
  helpers: number,
  examine: Examine,
): Promise<Branch[]> {
  const outflow = (branches: Branch[]): number => sum(branches.map((branch) => outflowOf(branch, linkRate)));
  const switches = found.filter(({ uplinkRate }) => uplinkRate !== undefined);
  const suspects = suspectsAmong(switches, helpers);
  const kept: Branch[] = [];
  for (const branch of found) {
    const { nodes, uplinkRate = 0 } = branch;
    const others = found.filter((other) => other !== branch);
    const parts = branch.branches.length > 0 ? branch.branches : eachAlone(nodes);
    // Of only two, either may be the one that holds the other back.
    const isHeldByOthers = switches.length > 2 && uplinkRate >= ALIKE * outflow(others);
    const isDivided = branch.branches.length > 0;
    // An uplink that holds nothing back is not there.
    const isFalse = uplinkRate >= ALIKE * outflow(parts) || (isHeldByOthers && isDivided);
    // Two parts that send no more together than each did to the other are both held by uplinks of their own.
    const mayHideOne = parts.length === 2 && (isHeldByOthers || ALIKE * uplinkRate > outflow(parts));
    const needsHelp = isDivided ? mayHideOne : !isFalse && suspects.includes(branch);
    const inner = needsHelp ? await examineWithHelp(branch, others, linkRate, helpers, examine) : [];
    if (inner.some((part) => part.nodes.length > 1)) kept.push(...inner);
    else kept.push(...(isFalse || (needsHelp && isHeldByOthers) ? parts : [branch]));
  }
  return kept;
}

/** The leaves of a fabric mostly have the same uplinks, and a group of several sends more than they do. */
function suspectsAmong(switches: Branch[], helpers: number): Branch[] {
  if (helpers > 0) return switches.filter(({ nodes }) => nodes.some((node) => node < helpers)).slice(0, 1);
  if (switches.length <= 2) return switches;
  const rates = switches.map((branch) => ({ branch, rate: branch.uplinkRate ?? 0 }));
  const widest = minimumBy(rates, ({ rate }) => -rate);
  const others = rates.filter((other) => other !== widest);
  return ALIKE * widest.rate > rateAtShare(others, 0.5) ? [widest.branch] : [];
}

/** Searches the group again, with as many nodes of each other group as its uplink carries at full rate. */
async function examineWithHelp(
  { nodes }: Branch,
  others: Branch[],
  linkRate: number,
  helpers: number,
  examine: Examine,
): Promise<Branch[]> {
  const own = nodes.filter((node) => node >= helpers);
  const lent = others.map((other) =>
    other.nodes.slice(0, Math.min(other.nodes.length - 1, Math.round(outflowOf(other, linkRate) / linkRate))),
  );
  const help = [...nodes.filter((node) => node < helpers), ...takeInTurns(lent)].slice(0, 2 * own.length);
  const isHelper = new Set(help);
  const inner = own.length > 1 ? await examine([...help, ...own], help.length) : [];
  const withoutHelpers = (branch: Branch): Branch[] =>
    branch.nodes.some((node) => isHelper.has(node)) ? branch.branches.flatMap(withoutHelpers) : [branch];
  const switches = inner.flatMap(withoutHelpers);
  const placed = new Set(switches.flatMap((branch) => branch.nodes));
  return [...switches, ...eachAlone(nodes.filter((node) => !placed.has(node)))];
}
