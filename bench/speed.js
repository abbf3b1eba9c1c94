// Start-up, and how time and memory grow with the job.
import { createJob, described, writeLargeTree } from './lib/jobs.js';
import { medianSeconds, SPLACE, table, timed } from './lib/tools.js';

const row = table('Start-up and scale', 'Measure', 'Figure');

// Node reads these certificates at every start, which would flatter the ratio.
const bare = { NODE_EXTRA_CA_CERTS: undefined };
const { command } = await createJob({
  fabric: 'three-level',
  perNode: 8,
  flows: described('stencil:16x16x16,points=15,periodic'),
});
timed(command);
row(
  'A cached plan for 4096 ranks / `node -e 0`',
  medianSeconds(15, command, bare) / medianSeconds(15, [process.execPath, '-e', '0'], bare),
);

const topology = writeLargeTree();

function plan(pattern, nodes) {
  const job = ['--topology', topology, '-N', `${nodes}`, '--ntasks-per-node', '128', '--pattern', pattern];
  const { seconds, stderr } = timed([
    '/usr/bin/time',
    '-f',
    '%M',
    ...SPLACE,
    'plan',
    ...job,
    '--no-cache',
    '--quiet',
    '-o',
    'plan.json',
  ]);
  return { seconds, gibibytes: Number(stderr) / 2 ** 20 };
}

for (const [name, tenth, whole] of [
  ['7-point stencil', 'stencil:64x40x41', 'stencil:128x128x64'],
  ['27-point stencil', 'stencil:64x40x41,points=27', 'stencil:128x128x64,points=27'],
  ['binomial gather, which is no grid', 'binomial-gather', 'binomial-gather'],
]) {
  const [small, large] = [plan(tenth, 820), plan(whole, 8192)];
  row(`1,048,576 ranks on 8192 nodes, ${name}`, `${large.seconds.toFixed(1)} s, ${large.gibibytes.toFixed(2)} GiB`);
  row('the same / a tenth of the ranks', large.seconds / small.seconds);
}
