// The default: tries the job's pattern on a few promising sets of nodes, with the running jobs' traffic counted, and takes
// the one with the lowest busiest link. Among sets that are about as good, it spares the leaves that are wholly free.
import { CoverageError, usualRate } from '../../fabric/fabric.js';
import { minimumBy, tally } from '../../support/arrays.js';
import { backgroundLoads } from '../background.js';
import { downlinksOf } from '../downlinks.js';
import { countLeaves, type FreeHost, membersOf, namesOf, narrowed, type Pool } from '../pool.js';
import type { SelectionProblem } from '../selection.js';
import { spreadOverGroups } from '../shapes/dragonfly.js';
import { createTrial } from '../trial.js';
import { compact, mostCompact } from './compact.js';
import { turnsOn, withFewestConflicts } from './conflict-free.js';

/** A trial mapping is not precise enough to tell sets apart that differ by less. */
const AS_GOOD = 1.05;
/** How many hosts a candidate may have behind one link. */
const HOSTS_ON_A_LINK = [3, 2];
/** A set on more than this many times the leaves that the job needs would be in every other job's way. */
const WIDEST_SPREAD = 4;

export function auto(problem: SelectionProblem): string[] {
  const { fabric, pool, count, running } = problem;
  if (fabric.shape?.kind === 'torus') return compact(problem);
  const background = backgroundLoads(fabric, running);
  const downlinks = downlinksOf(fabric, membersOf(pool));
  const isQuiet = (host: FreeHost): boolean => background[downlinks.get(host) ?? 0] === 0;
  const sets = fabric.shape
    ? [mostCompact(pool, count), ...spreadOverGroups(pool, count)]
    : setsOnTree(problem, downlinks, isQuiet);
  const candidates = distinct(sets).filter((hosts) => countLeaves(hosts) <= WIDEST_SPREAD * countLeaves(sets[0]));
  if (candidates.length === 1) return namesOf(candidates[0]);
  const trial = createTrial(problem, background);
  const busiest = candidates.map((hosts) => orInfinity(() => trial(hosts)));
  const good = candidates.filter((_, index) => busiest[index] <= AS_GOOD * Math.min(...busiest));
  const sharedLinks = (hosts: FreeHost[]): number => hosts.filter((host) => !isQuiet(host)).length;
  return namesOf(minimumBy(good, (hosts) => freeLeavesBroken(problem, hosts) + sharedLinks(hosts) / (count + 1)));
}

/** The most compact set comes first. The others avoid slow, busy or shared links. */
function setsOnTree(
  { fabric, pool, count }: SelectionProblem,
  downlinks: Map<FreeHost, number>,
  isQuiet: (host: FreeHost) => boolean,
): FreeHost[][] {
  const usual = usualRate(fabric) ?? 0;
  const isFast = (link = 0): boolean => (fabric.links[link].rate ?? usual) >= usual;
  const orAll = (some: Pool, all: Pool): Pool => (some.root.nodes.length >= count ? some : all);
  const fast = orAll(
    narrowed(pool, (host) => isFast(host.adapter.uplink) && isFast(downlinks.get(host))),
    pool,
  );
  const quiet = orAll(narrowed(fast, isQuiet), fast);
  const turns = turnsOn(fast, downlinks);
  const thinned = HOSTS_ON_A_LINK.map((most) =>
    orAll(
      narrowed(fast, (host) => (turns.get(host) ?? 0) < most),
      fast,
    ),
  );
  return [
    ...[...new Set([pool, fast, quiet, ...thinned])].map((some) => mostCompact(some, count)),
    withFewestConflicts(quiet, count, downlinks),
  ];
}

function distinct(sets: FreeHost[][]): FreeHost[][] {
  const byNames = new Map(sets.map((hosts) => [namesOf(hosts).sort().join(), hosts]));
  return [...byNames.values()];
}

/** A set between whose hosts the tables lack a route is the last choice. */
function orInfinity(measure: () => number): number {
  try {
    return measure();
  } catch (error) {
    if (error instanceof CoverageError) return Number.POSITIVE_INFINITY;
    throw error;
  }
}

function freeLeavesBroken({ fabric, pool }: SelectionProblem, chosen: FreeHost[]): number {
  const sizes = tally([...fabric.hosts.values()].map(([first]) => first.switch));
  const [free, taken] = [membersOf(pool), chosen].map((hosts) => tally(hosts.map(({ adapter }) => adapter.switch)));
  return [...taken].filter(([leaf, count]) => free.get(leaf) === sizes.get(leaf) && count < (sizes.get(leaf) ?? 0))
    .length;
}
