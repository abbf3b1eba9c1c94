// What it costs to refuse each bomb, and how each reader grows from the usual size to ten times that.
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { exportFabric, loadFabric } from '../dist/index.js';
import { BOMBS, filesOf } from '../test/input/bombs.js';
import { FILES } from './lib/input-files.js';
import { scratch, table, timed } from './lib/tools.js';

/** Processor time, since it holds on a busy machine too. The memory is the peak of the whole process. */
const MEASURE = `
  import { readFileSync } from 'node:fs';
  import { LOADERS } from './test/input/loaders.js';
  const [kind, ...paths] = process.argv.slice(2);
  const before = process.cpuUsage();
  (async () => LOADERS[kind](...paths))().then(() => undefined, (error) => error).then((error) => {
    const { user, system } = process.cpuUsage(before);
    const megabytes = /VmHWM:\\s*(\\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1] * 1024e-6;
    console.log(JSON.stringify({ seconds: (user + system) / 1e6, megabytes, message: error?.message, exitCode: error?.exitCode }));
  });`;
const program = join(scratch, 'measure.cjs');
buildSync({ stdin: { contents: MEASURE, resolveDir: '.' }, bundle: true, platform: 'node', outfile: program });

function measure(kind, content) {
  const [folder, files] = [mkdtempSync(join(scratch, 'input-')), filesOf(content)];
  for (const [name, data] of Object.entries(files)) writeFileSync(join(folder, name), data);
  const cabling = files.cabling ? join(folder, 'cabling') : resolve('examples/fabric/ibnetdiscover.txt');
  const { stdout } = timed([
    process.execPath,
    program,
    kind,
    join(folder, 'f'),
    ...(kind === 'routes' ? [cabling] : []),
  ]);
  const { size } = statSync(join(folder, 'f'));
  rmSync(folder, { recursive: true });
  return { ...JSON.parse(stdout), size };
}

const idle = measure('hosts', 'n1').megabytes;
const growthRow = table(
  `Readers at ten times the usual size, and their ratios to the usual. That of memory leaves out Node's own ${idle.toFixed(0)} MB`,
  'Format',
  'Size',
  'Seconds',
  'MB',
  'Ratio of bytes',
  'Ratio of time',
  'Ratio of memory',
);

async function snapshotOf(hosts) {
  const files = FILES.find(([, kind]) => kind === 'routes').at(-1)(hosts);
  for (const [name, data] of Object.entries(files)) writeFileSync(join(scratch, name), data);
  return exportFabric(await loadFabric(join(scratch, 'cabling'), join(scratch, 'f')), 'snapshot');
}

for (const [name, kind, size, unit, make] of [...FILES, ['a snapshot', 'fabric', 1000, 'hosts', snapshotOf]]) {
  const [usual, large] = [measure(kind, await make(size)), measure(kind, await make(10 * size))];
  if (usual.message ?? large.message) throw new Error(`${name}: ${usual.message ?? large.message}`);
  const memory = (large.megabytes - idle) / Math.max(1, usual.megabytes - idle);
  const ratios = [large.size / usual.size, large.seconds / usual.seconds, memory].map((ratio) => ratio.toFixed(1));
  growthRow(
    name,
    `${(10 * size).toLocaleString('en-US')} ${unit}`,
    large.seconds,
    large.megabytes.toFixed(0),
    ...ratios,
  );
}

const bombRow = table('Refusing bombs', 'Bomb', 'Seconds', 'MB');
for (const [name, kind, make] of BOMBS) {
  const { seconds, megabytes, message, exitCode } = measure(kind, make());
  if (exitCode !== 2) throw new Error(`${name} was not refused: ${message}`);
  bombRow(name, seconds, megabytes.toFixed(0));
}
