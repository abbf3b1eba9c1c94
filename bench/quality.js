// Predicted link loads and planning time beside Slurm's blocks, METIS and Scotch.
import { scorePlacement } from '../dist/index.js';
import { createJob, described, mesh, placeWithSplace } from './lib/jobs.js';
import { block, metis, scotch } from './lib/peers.js';
import { geometricMean, table } from './lib/tools.js';

const CASES = {
  '2-D stencil': { fabric: 'tapered', perNode: 16, flows: described('stencil:96x48,points=9,weights=2:1') },
  '3-D stencil': { fabric: 'three-level', perNode: 8, scattered: true, flows: described('stencil:16x16x16,periodic') },
  'stencil that no tile fits': {
    fabric: 'tapered',
    perNode: 11,
    scattered: true,
    flows: described('stencil:11x13x14,periodic'),
  },
  'renumbered stencil': { fabric: 'degraded', perNode: 12, flows: described('stencil:12x16x24', { renumbered: true }) },
  'renumbered 27-point': {
    fabric: 'tapered',
    perNode: 8,
    flows: described('stencil:16x16x8,points=27', { renumbered: true }),
  },
  'FFT pencils': { fabric: 'three-level', perNode: 16, scattered: true, flows: described('alltoall:32x64,along=0+1') },
  training: { fabric: 'degraded', perNode: 8, scattered: true, flows: described('parallel:tp=4,pp=16,dp=32') },
  '2-D mesh': { fabric: 'degraded', perNode: 16, scattered: true, flows: mesh('64x48', 1.6) },
  '3-D mesh': { fabric: 'three-level', perNode: 16, scattered: true, flows: mesh('16x16x16', 1.45) },
  '3-D mesh, modelled routes': { fabric: 'three-level', perNode: 8, modelled: true, flows: mesh('16x16x16', 1.45) },
  'large mesh': { fabric: 'three-level', perNode: 32, flows: mesh('32x32x32', 1.45) },
  'large stencil': { fabric: 'three-level', perNode: 128, flows: described('stencil:64x64x32') },
};
const PEERS = { Block: block, METIS: metis, Scotch: scotch };
const MAPPERS = { ...PEERS };
for (const effort of ['low', 'normal', 'high']) MAPPERS[effort] = (job) => placeWithSplace(job, '--effort', effort);

const results = [];
const row = table(
  'Busiest link, relative to the best of the three peers',
  'Case',
  'Ranks x per node',
  ...Object.keys(MAPPERS),
  'Bound',
);
for (const [name, details] of Object.entries(CASES)) {
  const job = await createJob(details);
  const runs = [];
  let bound = 0;
  for (const map of Object.values(MAPPERS)) {
    const { placement, seconds } = map(job);
    const { metrics, nodes } = await scorePlacement(placement, { fabric: job.fabric, patterns: [job.pattern] });
    if (nodes.some(({ ranks }) => ranks !== job.perNode)) throw new Error(`${name}: this is no placement`);
    runs.push({ ...metrics.planned, seconds });
    bound = metrics.bound.busiestLink;
  }
  const ofBestPeer = (metric) => Math.min(...runs.slice(0, Object.keys(PEERS).length).map((peer) => peer[metric]));
  const relative = (metric) => runs.map((run) => run[metric] / ofBestPeer(metric));
  const least = bound / ofBestPeer('busiestLink');
  results.push({ name, runs, relative, least });
  row(name, `${job.ranks} x ${job.perNode}`, ...relative('busiestLink'), least);
}
for (const [label, metric] of Object.entries({
  'busiest link': 'busiestLink',
  'busiest switch link': 'busiestSwitchLink',
  'hop-bytes': 'hopBytes',
  'off-node bytes': 'offNodeBytes',
})) {
  const means = Object.keys(MAPPERS).map((_, column) =>
    geometricMean(results.map(({ relative }) => relative(metric)[column])),
  );
  const bound = metric === 'busiestLink' ? geometricMean(results.map(({ least }) => least)) : '';
  row(`**Geometric mean, ${label}**`, '', ...means, bound);
}

const timeRow = table(
  "Seconds: splace's whole command, and a peer's own program alone",
  'Case',
  ...Object.keys(MAPPERS).slice(1),
  'low / Scotch',
  'normal / Scotch',
  'high / normal',
);
for (const { name, runs } of results) {
  const [, ...seconds] = runs.map((run) => run.seconds);
  const [, byScotch, low, normal, high] = seconds;
  timeRow(name, ...seconds, low / byScotch, normal / byScotch, high / normal);
}
