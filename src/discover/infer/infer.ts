// Works out a fabric from timed flows alone. Flows that share an uplink slow one another, so while the uplinks are
// full, only a flow that stays inside a leaf is fast. It looks for contention, for the groups that explain it, and for
// their uplinks' rates; and then does the same inside each group, which may be a pod of several leaves.
import { range } from '../../support/arrays.js';
import { Random } from '../../support/random.js';
import { type Branch, type Flatness, type InferredFabric, renumbered } from './branch.js';
import { findContention, type Probing } from './contention.js';
import { withoutFalseSwitches } from './false-switches.js';
import { type FlowTimer, isSlow, rateAtShare, shuffled, type TimedFlow } from './flows.js';
import { searchGroups } from './search.js';
import { sideBySide } from './side-by-side.js';
import { BestRates } from './slow-links.js';
import { measureOutflows } from './uplinks.js';

const LONE_FLOWS = 4;
/** A group that a bound kept us from looking into may be several leaves. */
const CHANCE_OF_A_LEAF = 0.8;
/** Two flows must leave one leaf for another, from different nodes and to different nodes. */
export const FEWEST_NODES = 4;

/** Gives nothing if a bound leaves no room for even one flow. */
export async function inferFabric(size: number, network: FlowTimer, seed = 0): Promise<InferredFabric | undefined> {
  const random = new Random(seed);
  const best = new BestRates(size, network);
  const { timer } = best;
  const lone: TimedFlow[] = [];
  for (let count = 0; count < LONE_FLOWS; count++) {
    const [source, target] = shuffled(range(size), random);
    lone.push(...((await timer([{ source, target }])) ?? []));
  }
  if (lone.length === 0) return undefined;
  // A slow node or a busy moment lowers a rate, and little raises one.
  const fabric = await divide({ size, timer, random, linkRate: rateAtShare(lone, 0.6) });
  if (fabric.flatness && fabric.flatness !== 'no-taper') return fabric;
  return { ...fabric, slowLinks: await best.findSlowLinks({ linkRate: fabric.linkRate, random }) };
}

/** The first `helpers` nodes are known to have no uplink in their way. */
async function divide(probing: Probing, helpers = 0): Promise<InferredFabric> {
  const { size, timer, linkRate } = probing;
  const flat = (flatness: Flatness, confidence: number, rate = linkRate): InferredFabric => ({
    linkRate: rate,
    branches: [],
    flatness,
    confidence: Array(size).fill(confidence),
  });
  if (size < FEWEST_NODES) return flat('no-taper', 1);
  const { exists, rounds } = await findContention(probing);
  if (exists === undefined) return flat('unknown', 0);
  const flows = rounds.flat();
  const fastShare = flows.filter((flow) => !isSlow(flow, linkRate)).length / flows.length;
  if (!exists) return flat('no-taper', fastShare, Math.max(linkRate, rateAtShare(flows, 0.5)));

  const { groups, confidence, isCutShort } = await searchGroups(probing, rounds);
  const several = groups.filter(({ length }) => length > 1);
  // The few nodes that are slow with all others have slow links of their own.
  const isOneGroup = several.length === 1 && several[0].length > size / 2;
  if (isCutShort && (isOneGroup || several.length === 0)) return flat('unknown', 0);
  if (isOneGroup) return flat('no-taper', fastShare);

  const outflows = await measureOutflows(probing, groups);
  const insides = await sideBySide(timer, groups, (count, own) => divide({ ...probing, size: count, timer: own }));
  const adopt = (inner: InferredFabric, nodes: number[]): Branch[] => {
    for (const [member, node] of nodes.entries()) {
      if (inner.flatness === undefined) confidence[node] *= inner.confidence[member];
      else if (inner.flatness === 'unknown') confidence[node] *= CHANCE_OF_A_LEAF;
    }
    return renumbered(inner.branches, nodes);
  };
  const found = groups.map((nodes, group) => ({
    nodes,
    uplinkRate: nodes.length > 1 ? outflows?.[group] : undefined,
    branches: adopt(insides[group], nodes),
  }));
  const branches = await withoutFalseSwitches(found, linkRate, helpers, async (nodes, inner) => {
    const [fabric] = await sideBySide(timer, [nodes], (count, own) =>
      divide({ ...probing, size: count, timer: own }, inner),
    );
    return adopt(fabric, nodes);
  });
  if (branches.every(({ nodes }) => nodes.length === 1)) return flat('no-structure', Math.min(...confidence));
  // Where an uplink is slower than a node's link, only flows inside a leaf show the rate of that.
  const inLeaves = insides.flatMap((inside, group) => groups[group].map(() => ({ rate: inside.linkRate })));
  return { linkRate: rateAtShare(inLeaves, 0.5), branches, confidence };
}
