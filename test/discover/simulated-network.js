import { shuffled } from '../../src/discover/infer/flows.ts';
import { range, sum } from '../../src/support/arrays.ts';
import { Random } from '../../src/support/random.ts';

/**
 * A stand-in for a fabric: leaves of these `sizes`, cabled to random nodes, whose flows get max-min fair rates.
 * `uplink` is the rate of all of a leaf's cables upwards, in links, and a flow takes one of the `spines` by a hash of its
 * ends. `pods` is the leaves in a pod and the rate of its uplink. Rates are off by `noise`, and some flows stall.
 */
export function simulate({ sizes, uplink, spines = 1, pods, linkRate = 12.5e9, slowNodes = [], ...rest }) {
  const { noise = 0.04, stalls = 0.02, seed = 1, mostRounds = Number.POSITIVE_INFINITY } = rest;
  const random = new Random(seed);
  const size = sum(sizes);
  const order = shuffled(range(size), random);
  const leaves = sizes.map((count) => order.splice(0, count).sort((a, b) => a - b));
  const leafOf = [];
  for (const [leaf, nodes] of leaves.entries()) for (const node of nodes) leafOf[node] = leaf;

  const linksOf = ({ source, target }) => {
    const [from, to] = [leafOf[source], leafOf[target]];
    const own = [`own ${source}`, slowNodes.includes(source) || slowNodes.includes(target) ? 0.4 : 1];
    if (from === to) return [own];
    const spine = new Random(source * size + target).below(spines);
    const links = [own, [`up ${from} ${spine}`, uplink / spines], [`down ${to} ${spine}`, uplink / spines]];
    const [fromPod, toPod] = [from, to].map((leaf) => Math.floor(leaf / (pods?.leaves ?? sizes.length)));
    return fromPod === toPod ? links : [...links, [`out ${fromPod}`, pods.uplink], [`in ${toPod}`, pods.uplink]];
  };
  const jitter = () => {
    const normal = Math.sqrt(-2 * Math.log(random.fraction())) * Math.cos(2 * Math.PI * random.fraction());
    return (1 + noise * normal) * (random.fraction() < stalls ? random.fraction() : 1);
  };
  const counts = { rounds: 0, flows: 0 };
  const timer = async (flows) => {
    for (const end of ['source', 'target'])
      if (new Set(flows.map((flow) => flow[end])).size < flows.length) throw new Error(`two flows have one ${end}`);
    if (counts.rounds === mostRounds) return undefined;
    counts.rounds++;
    counts.flows += flows.length;
    const shares = fairShares(flows.map(linksOf));
    return flows.map((flow, index) => ({ ...flow, rate: linkRate * shares[index] * jitter() }));
  };
  return { size, leaves, timer, counts, linkRate };
}

/** Fills the links from the tightest on. Each route is a list of a link's name and its rate. */
function fairShares(routes) {
  const links = new Map();
  const ceilings = routes.map(([[, own]]) => own);
  const used = routes.map((route, flow) =>
    route.slice(1).map(([name, room]) => {
      if (!links.has(name)) links.set(name, { room, flows: [], open: 0 });
      const link = links.get(name);
      link.flows.push(flow);
      link.open++;
      return link;
    }),
  );
  const shares = [];
  const settle = (flow, share) => {
    if (shares[flow] !== undefined) return;
    shares[flow] = share;
    for (const link of used[flow]) Object.assign(link, { room: link.room - share, open: link.open - 1 });
  };
  let open = [...links.values()];
  for (const ceiling of [...new Set(ceilings)].sort((a, b) => a - b)) {
    for (;;) {
      open = open.filter((link) => link.open > 0);
      const level = Math.min(...open.map((link) => link.room / link.open));
      if (level >= ceiling) break;
      for (const link of open)
        if (link.open > 0 && link.room / link.open <= level + 1e-9) for (const flow of link.flows) settle(flow, level);
    }
    for (const [flow, own] of ceilings.entries()) if (own === ceiling) settle(flow, own);
  }
  return shares;
}
