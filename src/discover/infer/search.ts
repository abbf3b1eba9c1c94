// Finds the groups of nodes between which flows are slow and inside which they are fast. Each step groups the nodes by
// the votes so far, and spends the next rounds on what is least sure.
import { range, sum } from '../../support/arrays.js';
import { joinConfused } from './confusion.js';
import type { Probing } from './contention.js';
import { shuffled, type TimedFlow } from './flows.js';
import { type Grouping, groupNodes } from './grouping.js';
import { Lulls } from './likeness.js';
import { Load, type Question } from './load.js';
import { Votes } from './votes.js';

/** The logarithm of odds that settle a question: 400 to 1. */
const SURE = 6;
/** A node asks once in a round. While a group has more open pairs than its nodes can soon try, lulls choose among them. */
const PAIRS_PER_NODE_AND_DOUBLING = 4;
/** A round has at most n flows, so this keeps them to a multiple of n log n. */
const MOST_ROUNDS_PER_DOUBLING = 40;
const LULLS_PER_DOUBLING = 5;
/** Where not all pairs can be tried, the search ends after this many steps in which the likeliest did not join. */
const QUIET_STEPS = 4;

export interface Groups {
  groups: number[][];
  /** For each node, the probability that it is with all those of its leaf and with no other. */
  confidence: number[];
  /** A bound ended the search. */
  isCutShort?: boolean;
}

/** `rounds` are those that showed contention. */
export async function searchGroups(probing: Probing, rounds: TimedFlow[][]): Promise<Groups> {
  const { size, linkRate, random } = probing;
  const doublings = Math.log2(size);
  const roundsInStep = Math.ceil(doublings / 4);
  const votes = new Votes(size, linkRate);
  const load = new Load(probing, votes, rounds);
  const lulls = new Lulls();
  let grouping = groupNodes(votes.weigh(range(size)), size);
  let quietSteps = 0;
  for (let asked = 0; asked + lulls.count < MOST_ROUNDS_PER_DOUBLING * doublings; asked += roundsInStep) {
    const { groups } = grouping;
    const isOpen = isOpenIn(grouping);
    const openCounts = countOpenPairs(grouping);
    const isCrowded = openCounts.some(
      (count, group) => count > PAIRS_PER_NODE_AND_DOUBLING * doublings * groups[group].length,
    );
    const [hopeful, weak] = [hopefulPairs(grouping), weakMembers(grouping)];
    if (hopeful.length + weak.length === 0 && (isCrowded ? quietSteps >= QUIET_STEPS : sum(openCounts) === 0))
      return { ...judge(grouping, isCrowded), groups: joinConfused(grouping, votes.weigh(grouping.groupOf)) };
    for (let lull = 0; isCrowded && lull < 2 * roundsInStep; lull++)
      if (!(await lulls.add(probing, grouping))) return { ...judge(grouping), isCutShort: true };
    const likeliest = lulls.count > 0 ? lulls.likeliestPairs(groups, isOpen) : [];
    const others = isCrowded ? [] : shuffled(openPairs(groups, isOpen), random);
    const pairs = [...hopeful, ...likeliest, ...others].map(([a, b]): Question => [groups[a], groups[b]]);
    let questions: Question[] | undefined = [...pairs, ...shuffled(weak, random)];
    for (let round = 0; questions && round < roundsInStep; round++)
      questions = await load.ask(questions.length > 0 ? questions : [...pairs, ...weak], grouping);
    grouping = groupNodes(votes.weigh(grouping.groupOf), groups.length);
    if (questions === undefined) return { ...judge(grouping), isCutShort: true };
    const isQuiet = grouping.groups.length >= groups.length && lulls.count >= LULLS_PER_DOUBLING * doublings;
    quietSteps = isQuiet ? quietSteps + 1 : 0;
  }
  return judge(grouping);
}

/** Those with more votes for joining than against, the likeliest first. */
function hopefulPairs({ between }: Grouping): [number, number][] {
  return between
    .flatMap((others, a) => [...others].flatMap(([b, weight]) => (a < b && weight > 0 ? { a, b, weight } : [])))
    .sort((first, second) => second.weight - first.weight)
    .map(({ a, b }) => [a, b]);
}

function weakMembers({ margins, groups, groupOf }: Grouping): Question[] {
  return margins.flatMap((margin, node): Question[] => (margin < SURE ? [[[node], groups[groupOf[node]]]] : []));
}

/** Whether two groups may yet be one. A node that is alone has often just been unlucky, so it gets a second hearing. */
function isOpenIn({ groups, between }: Grouping): (a: number, b: number) => boolean {
  return (a, b) => (between[a].get(b) ?? 0) > (groups[a].length > 1 === groups[b].length > 1 ? -SURE : -2 * SURE);
}

function countOpenPairs(grouping: Grouping): number[] {
  const isOpen = isOpenIn(grouping);
  return grouping.between.map(
    (others, a) => grouping.groups.length - 1 - [...others.keys()].filter((b) => !isOpen(a, b)).length,
  );
}

function* openPairs(groups: number[][], isOpen: (a: number, b: number) => boolean): Generator<[number, number]> {
  for (let a = 0; a < groups.length; a++) for (let b = 0; b < a; b++) if (isOpen(a, b)) yield [a, b];
}

/** Groups that no vote compares may yet be one leaf, unless the lulls have shown them to be `unalike`. */
function judge({ groups, groupOf, between, margins, threshold }: Grouping, unalike = false): Groups {
  const chanceOf = (evidence: number): number => 1 / (1 + Math.exp(-evidence));
  const whole = between.map((others) => {
    const untried = unalike ? 0 : groups.length - 1 - others.size;
    const apart = [...others.values()].map((weight) => chanceOf(threshold - weight));
    return apart.reduce((all, chance) => all * chance, chanceOf(threshold) ** untried);
  });
  return { groups, confidence: margins.map((margin, node) => chanceOf(margin) * whole[groupOf[node]]) };
}
