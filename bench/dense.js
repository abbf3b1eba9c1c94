// Dense collectives in SimGrid, against its MVAPICH2 selector, on nodes that are scattered over the tapered fabric.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createJob, described, placeWithSplace } from './lib/jobs.js';
import { writePlatform } from './lib/platform.js';
import { calibrate, compileCharged, smpirunBeside } from './lib/simgrid.js';
import { medianSeconds, scratch, table, timed } from './lib/tools.js';

const CASES = [
  { nodes: 64, perNode: 8, sizes: { bcast: [8, 2 ** 14, 2 ** 20], gather: [8, 1024, 2 ** 16] } },
  { nodes: 64, perNode: 2, sizes: { alltoall: [8, 2 ** 17], allgather: [8, 2 ** 16] } },
];
const PATTERNS = { bcast: 'binomial-bcast', gather: 'binomial-gather', alltoall: 'alltoall', allgather: 'ring' };

const scatteredJob = (nodes, perNode) =>
  createJob({ fabric: 'tapered', perNode, scattered: true, flows: described(`stencil:${nodes * perNode}`) });

async function simulate() {
  const program = compileCharged('dense');
  const row = table(
    'Simulated microseconds, with ranks in blocks',
    'Collective',
    'Nodes x ranks',
    'Bytes',
    'MVAPICH2',
    'splace',
    'Its choice',
    'Time saved',
  );
  for (const { nodes, perNode, sizes } of CASES) {
    const job = await scatteredJob(nodes, perNode);
    const platform = writePlatform(job);
    const flags = [
      '--costs',
      calibrate(platform, job, smpirunBeside),
      '--mapper',
      'block',
      '--runtime-plan',
      'runtime-plan',
      '-o',
      'plan',
    ];
    for (const [collective, list] of Object.entries(sizes)) {
      const { placement } = placeWithSplace({ command: job.command.with(-1, PATTERNS[collective]) }, ...flags);
      const { schedules = [] } = JSON.parse(readFileSync(join(scratch, 'plan'), 'utf8'));
      const ranges = schedules.find((set) => set.collective === collective)?.ranges ?? [{ algorithm: 'library' }];
      const env = { SPLACE_RUNTIME_PLAN: 'runtime-plan', SPLACE_SUMMARY: collective };
      const times = smpirunBeside(platform, placement, [program, collective, ...list.map(String)], env).split('\n');
      const summary = readFileSync(join(scratch, collective), 'utf8');
      for (const [index, bytes] of list.entries()) {
        const [library, planned] = times.slice(2 * index);
        const { algorithm } = ranges.find(({ upTo = Infinity }) => bytes <= upTo);
        const wasDropped = new RegExp(`\ttimed\t\\S+\t\\S+\t${bytes.toString(2).length}\t\\d+\tlibrary`).test(summary);
        row(
          collective,
          `${nodes} x ${perNode}`,
          `${bytes}`,
          library,
          planned,
          wasDropped ? `library, timed against ${algorithm}` : algorithm,
          `${Math.round(100 - (100 * planned) / library)}%`,
        );
      }
    }
  }
}

async function timeTacs() {
  const row = table(
    'Seconds to build and check an alltoall on 256 nodes',
    'Algorithm',
    'Whole command',
    'Without start-up',
    'Rounds',
  );
  const { command } = await createJob({ fabric: 'tapered', perNode: 1, flows: described('stencil:256') });
  const plan = [...command.slice(0, -2), '--no-cache', '--mapper', 'block'];
  const startUp = medianSeconds(7, plan);
  for (const algorithm of ['tacs1', 'tacs2']) {
    const seconds = medianSeconds(7, [...plan, '--algorithm', algorithm]);
    row(
      algorithm,
      seconds,
      seconds - startUp,
      `${JSON.parse(timed([...plan, '--algorithm', algorithm, '--json']).stdout).schedules[0].variants[0].rounds}`,
    );
  }
}

const PARTS = { simulate, timeTacs };
for (const part of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) await PARTS[part]();
