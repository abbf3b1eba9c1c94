// Replays a workload on the tapered fabric under each way of choosing nodes, and times selection against mapping.
import { readFileSync } from 'node:fs';
import { compressHostlist, findRoute, hostsOf, loadFabric, loadTraffic, makePlan, selectNodes } from '../dist/index.js';
import { randomFractions, writeLargeTree } from './lib/jobs.js';
import { medianSeconds, SPLACE, table, timed } from './lib/tools.js';

const [JOBS, PER_NODE] = [150, 8];
const PATTERNS = ['stencil:3d,periodic', 'stencil:2d,periodic', 'alltoall:2d,along=0'];
const POLICIES = [
  ['compact', 'block'],
  ['conflict-free', 'block'],
  ['auto', 'block'],
  ['compact', 'auto'],
  ['auto', 'auto'],
];
const fabric = await loadFabric(
  'bench/fabrics/tapered/ibnetdiscover.txt.gz',
  'bench/fabrics/tapered/opensm-lfts.dump.gz',
);

/** The first jobs of a Standard Workload Format trace, scaled so that its largest takes half the machine. */
function readTrace(path) {
  const rows = readFileSync(path, 'utf8')
    .split('\n')
    .filter((line) => /^\s*\d/.test(line))
    .map((line) => line.trim().split(/\s+/).map(Number));
  const jobs = rows
    .map(([, submit, , seconds, used, , , asked]) => ({ submit, seconds, size: used > 0 ? used : asked }))
    .filter(({ seconds, size }) => seconds > 0 && size > 1);
  if (jobs.length === 0) throw new Error(`${path} has no parallel job in the Standard Workload Format`);
  const largest = jobs.reduce((most, { size }) => Math.max(most, size), 0);
  return jobs
    .slice(0, JOBS)
    .map((job) => ({ ...job, nodes: Math.max(2, Math.round((job.size / largest) * (fabric.hosts.size / 2))) }));
}

/** Jobs of 4 to 128 nodes that keep the machine about four fifths full. */
function syntheticTrace() {
  const random = randomFractions(3 * JOBS);
  let submit = 0;
  return Array.from({ length: JOBS }, (_, job) => {
    submit -= 350 * Math.log(1 - random[3 * job]);
    return {
      submit,
      seconds: -3600 * Math.log(1 - random[3 * job + 1]),
      nodes: [4, 8, 12, 16, 24, 32, 48, 64, 96, 128][Math.floor(10 * random[3 * job + 2])],
    };
  });
}

const routes = new Map();
function linksBetween(source, target) {
  const key = `${fabric.hosts.get(source)[0].switch} ${target}`;
  if (!routes.has(key))
    routes.set(
      key,
      findRoute(fabric, source, target).hops.map(({ guid, port }) => `${guid}:${port}`),
    );
  return [source, ...routes.get(key)];
}

/** Bytes by link. Every rank of every job sends the same in all, so that no pattern outweighs the others. */
function loadsOf({ ranks, start, targets, bytes }, hosts) {
  const [load, total] = [new Map(), bytes.reduce((sum, value) => sum + value, 0)];
  for (let rank = 0; rank < ranks; rank++) {
    for (let entry = start[rank]; entry < start[rank + 1]; entry++) {
      if (hosts[rank] === hosts[targets[entry]]) continue;
      for (const link of linksBetween(hosts[rank], hosts[targets[entry]]))
        load.set(link, (load.get(link) ?? 0) + (bytes[entry] * ranks) / total);
    }
  }
  return load;
}

/** First come, first served. Each job's figure is the busiest of its links at any time while it runs. */
async function replay(trace, strategy, mapper) {
  let [running, now, waited] = [[], 0, 0];
  const started = [];
  for (const [index, { submit, seconds, nodes: count }] of trace.entries()) {
    const free = () => [...fabric.hosts.keys()].filter((host) => !running.some(({ hosts }) => hosts.has(host)));
    for (now = Math.max(now, submit); ; now = Math.min(...running.map(({ end }) => end))) {
      running = running.filter(({ end }) => end > now);
      if (free().length >= count) break;
    }
    waited += now - submit;
    const patterns = [PATTERNS[index % PATTERNS.length]];
    const job = {
      traffic: await loadTraffic(patterns, count * PER_NODE),
      capacity: new Int32Array(count).fill(PER_NODE),
    };
    const hosts = await selectNodes({
      fabric,
      available: free(),
      count,
      job,
      strategy,
      running: running.map((other) => [...other.hosts]),
    });
    const plan = await makePlan({ fabric, hosts, ranksPerNode: PER_NODE, patterns, mapper });
    started.push({ hosts: new Set(hosts), end: now + seconds, load: loadsOf(job.traffic, hostsOf(plan)), busiest: 0 });
    running.push(started.at(-1));
    const all = new Map();
    for (const { load } of running) for (const [link, bytes] of load) all.set(link, (all.get(link) ?? 0) + bytes);
    for (const other of running)
      other.busiest = Math.max(other.busiest, ...[...other.load.keys()].map((link) => all.get(link)));
  }
  return {
    busiest: started.reduce((sum, { busiest }) => sum + busiest, 0) / trace.length,
    wait: waited / trace.length,
  };
}

const trace = process.env.SWF_TRACE ? readTrace(process.env.SWF_TRACE) : syntheticTrace();
const row = table(
  `Replay of ${trace.length} jobs on 512 nodes`,
  'Selection',
  'Mapping',
  'Mean busiest link, relative',
  'Mean wait in seconds',
);
let baseline;
for (const [strategy, mapper] of POLICIES) {
  const { busiest, wait } = await replay(trace, strategy, mapper);
  baseline ??= busiest;
  row(strategy, mapper, busiest / baseline, wait.toFixed(0));
}

const job = [
  '--topology',
  writeLargeTree(),
  '-N',
  '512',
  '--ntasks-per-node',
  `${PER_NODE}`,
  '--pattern',
  'stencil:16x16x16',
  '--quiet',
];
const available = compressHostlist(randomFractions(10_000).flatMap((value, node) => (value < 0.7 ? `n${node}` : [])));
const select = [...SPLACE, 'select', ...job, '--available', available];
const seconds = [select, [...SPLACE, 'plan', ...job, '--no-cache', '-w', timed(select).stdout]].map((argv) =>
  medianSeconds(5, argv),
);
table(
  'Seconds for 512 of 10,000 nodes, of which 70% are free',
  'Selecting',
  'Mapping',
  'Ratio',
)(...seconds, seconds[0] / seconds[1]);
