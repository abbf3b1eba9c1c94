// The pipeline as a library: choose nodes, place a job on them, and compare that with a placement made by hand.
// Usage: node pipeline.mjs EXAMPLES-FOLDER
import { join } from 'node:path';
import {
  compressHostlist,
  expandHostlist,
  loadFabric,
  loadHardware,
  loadTraffic,
  makePlan,
  savePlan,
  scorePlacement,
  selectNodes,
} from 'splace';

const [folder = 'examples'] = process.argv.slice(2);
const fabric = await loadFabric(join(folder, 'fabric/ibnetdiscover.txt'), join(folder, 'fabric/opensm-lfts.dump'));
const hardware = loadHardware(join(folder, 'gpu-node.txt'));
const patterns = ['stencil:4x4,bytes=1K'];

const hosts = await selectNodes({
  fabric,
  available: expandHostlist('n[02-03,06,09-12,15]'),
  count: 4,
  job: { traffic: await loadTraffic(patterns), capacity: Int32Array.of(4, 4, 4, 4) },
});
console.log(`nodes: ${compressHostlist(hosts)}`);

const plan = await makePlan({
  fabric,
  patterns,
  hosts,
  nodeTopology: [{ hardware }],
  schedules: { algorithms: ['aggregate'] },
  views: true,
});
savePlan('plan.json', plan);
console.log(`rank 0: ${plan.ranks[0].host}, GPU ${plan.ranks[0].gpus}, ${plan.ranks[0].adapter}`);
for (const { collective, variants } of plan.schedules ?? [])
  console.log(`${collective}: ${variants[0].algorithm}, ${variants[0].offNodeMessages} messages between nodes`);

const inTurn = plan.ranks.map((_, rank) => hosts[rank % hosts.length]);
const byHand = await scorePlacement(inTurn, { fabric, patterns });
console.log(`off-node bytes: ${plan.metrics.planned.offNodeBytes}, by hand ${byHand.metrics.planned.offNodeBytes}`);
