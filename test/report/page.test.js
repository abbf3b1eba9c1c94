import { readdirSync, statSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { launchBrowser, openReport } from '../helpers/browser.js';
import { useCluster } from '../helpers/cluster.js';
import { hwlocXml } from '../helpers/hwloc-xml.js';
import {
  compile,
  describeWith,
  fileOf,
  fixture,
  folderOf,
  read,
  SMALL,
  SMALL_FLAGS,
  splace,
  splaceJson,
} from '../helpers/index.js';

const STENCIL = [...SMALL_FLAGS, '-N16', '--pattern', 'stencil:4x4x8'];
const planOf = async (name, ...words) => fileOf(name, JSON.stringify(await splaceJson(['plan', ...words])));

describeWith('browser')('the page', () => {
  let browser;
  const opened = [];
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());
  afterEach(async () => {
    for (const { page, problems } of opened.splice(0)) {
      await page.close();
      expect(problems).toEqual([]);
    }
  });

  async function report(...words) {
    const file = join(folderOf(), 'page.html');
    await splace(['report', ...words, '-o', file], { reject: true });
    opened.push(await openReport(browser, file));
    const { page } = opened.at(-1);
    const part = (name) => page.getByRole('region', { name, exact: true });
    return { file, page, part, text: (name) => part(name).innerText() };
  }

  test('leads with the answer, and opens on the bottleneck', async () => {
    const file = await planOf('plan', ...STENCIL);
    const { page, text } = await report(file);
    const { link } = JSON.parse(read(file)).bottleneck;
    expect(await page.locator('h2').first().innerText()).toContain('Placement is predicted to be worth it');
    expect(await text('Answer')).toContain(link);
    expect(await text('Answer')).toMatch(/No placement puts less than .* is left to gain\./);
    expect(await page.locator('strong').allInnerTexts()).toEqual([link, link]);
  });

  test('shows the flows of a link that is chosen by key or by pointer', async () => {
    const { page } = await report(await planOf('plan', ...STENCIL));
    const chosen = () => page.locator('strong').last().innerText();
    const first = await chosen();
    await page.keyboard.press('Tab');
    await page.keyboard.press('ArrowDown');
    expect(await chosen()).not.toBe(first);
    expect(await page.getByLabel('Link', { exact: true }).inputValue()).toContain(await chosen());
    await page
      .getByLabel('Links coloured by load')
      .last()
      .click({ position: { x: 35, y: 268 } });
    expect(await chosen()).toMatch(/\bn01\b/);
    expect(
      await page
        .getByRole('group', { name: /^Flows on/ })
        .last()
        .innerText(),
    ).toMatch(/n01.*MiB/);
  });

  test('regroups the traffic from the keyboard', async () => {
    const { page } = await report(await planOf('plan', ...STENCIL));
    await page.getByRole('radio', { name: 'node' }).focus();
    for (const grain of ['switch', 'rank']) {
      await page.keyboard.press('ArrowRight');
      expect(await page.getByLabel(`Heat map by ${grain}`).count()).toBe(2);
      expect(await page.getByLabel(`Bytes by hops for each ${grain}`).count()).toBe(2);
    }
  });

  test("finds a rank's core, GPU and adapter, and shows the schedules", async () => {
    const more = ['--node-topology', fileOf('node.xml', hwlocXml()), '--algorithm', 'auto'];
    const file = await planOf('plan', '-N4', '--pattern', 'stencil:4x4,points=9,periodic', ...more);
    const { page, text } = await report(file);
    const { host, gpus, adapter } = JSON.parse(read(file)).ranks[13];
    await page.getByLabel('Find a rank').fill('13');
    expect(await page.getByLabel('Node', { exact: true }).inputValue()).toBe(host);
    for (const name of [`GPU ${gpus[0]}`, adapter, 'CPU \\S+'])
      expect(await text('Inside a node')).toMatch(new RegExp(`${name}\\n[\\d, ]*13`));
    expect(await text('Schedules')).toMatch(/neighbor-alltoall on 16 ranks/);
  });

  test('compares two plans, and shows each on its own', async () => {
    const files = [await planOf('cyclic', ...STENCIL, '--mapper', 'cyclic'), await planOf('auto', ...STENCIL)];
    const { page, text } = await report(...files);
    expect(await text('Answer')).toMatch(/auto is predicted to be better than \S+cyclic/);
    await page.getByRole('radio', { name: files[0] }).check();
    expect(await text('Answer')).toContain('mapper cyclic');
  });

  test('says what a plan would gain for a profile, and compares it with that plan', async () => {
    const lines = Array.from(
      { length: 16 },
      (_, rank) => `rank ${rank} n0${1 + (rank >> 1)}\nsend host ${rank} ${rank ^ 8} 1024 1`,
    );
    const profile = fileOf('run.profile', `splace-profile 1\nranks 16\n${lines.join('\n')}\nend\n`);
    const alone = await report(profile, ...SMALL_FLAGS);
    expect(await alone.text('Answer')).toMatch(/worth it[\s\S]*As recorded \(Slurm default\)/);
    expect(await alone.text('Fabric')).toContain('spine01');
    const plan = await planOf('plan', ...SMALL_FLAGS, '-N8', '--pattern', profile);
    expect(await (await report(profile, plan, ...SMALL_FLAGS)).text('Answer')).toMatch(
      /plan is predicted to be better/,
    );
  });

  test('still answers for a plan that has no views, or no traffic', async () => {
    expect(await (await report(fixture('plan-v1.json'))).text('Fabric')).toContain('holds no link loads');
    expect(await (await report(await planOf('plan', '-N2'))).text('Answer')).toContain('Nothing can be predicted');
  });

  test('keeps names as text', async () => {
    const name = '</script><img/src=x/onerror=alert(1)><!--';
    const profile = `splace-profile 1\nranks 2\nrank 0 ${name}\nsend host 0 1 8 1\nrank 1 b\nend\n`;
    const folder = folderOf({ '<b>.profile': profile, '<b>.summary': `1 ${name} was left to the library: <i>\n` });
    const topology = fileOf('topology', read(SMALL.topology).replaceAll(/leaf\d+/g, name));
    const plan = await planOf('plan', '--topology', topology, '-N8', '--pattern', 'stencil:4x4');
    for (const [file, part] of [
      [join(folder, '<b>.profile'), 'Calls'],
      [plan, 'Fabric'],
    ]) {
      const { page, text } = await report(file);
      expect(await text('Answer')).toContain(name);
      expect(await text(part)).toContain(name);
      expect(await page.locator('img, b, i').count()).toBe(0);
    }
  });

  test('stays small at 131,072 ranks', async () => {
    const plan = await planOf('plan', '-N1024', '--pattern', 'stencil:64x64x32', '--mapper', 'cyclic');
    const { file, text } = await report(plan, plan);
    expect(statSync(file).size).toBeLessThan(5e6);
    expect(await text('Traffic')).toContain('in bins of 16 nodes');
  });

  describeWith(
    'slurm',
    'mpich',
    'pmi2',
  )('of a recorded run', () => {
    useCluster();
    const record = async (name, options, ...args) => {
      const folder = folderOf();
      const program = compile('mpicc.mpich', name, '-w', '-pthread', resolve(`test/programs/runtime/${name}.c`));
      await splace(['run', ...options.split(' '), '--record', folder, program, ...args], { reject: true });
      return folder;
    };

    test('shows the calls that used a schedule, and the plan it ran with', async () => {
      const options = '-N3 -n9 --pattern stencil:3x3,points=9,periodic --algorithm aggregate';
      const folder = await record('moore', options, '3', '4');
      expect(readdirSync(folder).map(extname)).toEqual(['.plan', '.profile', '.summary']);
      expect((await splaceJson(['plan', '-N3', '--pattern', folder])).ranks).toHaveLength(9);
      const { page, text } = await report(folder);
      expect(await text('Calls')).toMatch(/MPI_Neighbor_alltoall\s+aggregate\s+\d+/);
      expect(await text('Schedules')).toContain('aggregate');
      await page.getByRole('radio', { name: 'The plan it ran with' }).check();
      expect(await text('Answer')).toContain('traffic stencil:3x3');
    });

    test('shows the matching hot spots', async () => {
      const { text } = await report(await record('matching', '-N2 -n2 --record-matching', 'flood'));
      expect(await text('Message matching')).toContain('rank 0 is hot');
    });
  });
});
