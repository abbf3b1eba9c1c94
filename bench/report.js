// The size of the report and how fast it answers, at 131,072 ranks.
import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { launchBrowser, openReport } from '../test/helpers/browser.js';
import { writeLargeTree } from './lib/jobs.js';
import { SPLACE, scratch, table, timed } from './lib/tools.js';

const row = table('Reports of 131,072 ranks', 'Job', 'Page, MB', 'Writing, s', 'Opening, s', 'Slowest control, s');
const fabric = (name) => resolve('bench/fabrics/three-level', name);
const TABLES = ['--topology', fabric('ibnetdiscover.txt.gz'), '--routes', fabric('opensm-lfts.dump.gz')];
const STENCIL = ['--pattern', 'stencil:64x64x32'];

const plans = {
  'stencil on 1024 nodes, with tables': [...TABLES, '-N1024', ...STENCIL],
  'all-to-all on the same': [...TABLES, '-N1024', '-n131072', '--pattern', 'alltoall', '--mapper', 'cyclic'],
  'stencil on 8192 nodes of a tree': ['--topology', writeLargeTree(), '-N8192', ...STENCIL],
};
const CONTROLS = [
  (page) => page.getByLabel('Link', { exact: true }).selectOption({ index: 5 }),
  (page) => page.getByRole('radio', { name: 'rank', exact: true }).dispatchEvent('click'),
  (page) => page.getByRole('radio', { name: 'hops', exact: true }).dispatchEvent('click'),
];

/** Until the browser has painted the result. */
async function secondsOf(page, action) {
  const began = performance.now();
  await action(page);
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
  return (performance.now() - began) / 1000;
}

async function measure(name, files) {
  const file = join(scratch, 'page.html');
  const { seconds } = timed([...SPLACE, 'report', ...files, '-o', file]);
  const { page, problems } = await openReport(browser, file);
  const opening = (await page.evaluate(() => performance.now())) / 1000;
  const times = [];
  for (const control of CONTROLS) times.push(await secondsOf(page, control));
  await page.close();
  if (problems.length > 0) throw new Error(problems.join('\n'));
  row(name, statSync(file).size / 1e6, seconds, opening, Math.max(...times));
}

const browser = await launchBrowser();
for (const [index, [name, words]] of Object.entries(plans).entries()) {
  timed([...SPLACE, 'plan', ...words, '--effort', 'low', '-o', `${index}.json`]);
  await measure(name, [`${index}.json`]);
}
await measure('the first two, compared', ['0.json', '1.json']);
await browser.close();
