import { chmodSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { keepDiscovered } from '../../src/cli/discovered.ts';
import FabricForget from '../../src/commands/fabric/forget.ts';
import { keptFabricFor } from '../../src/fabric/discovered/kept-fabric.ts';
import { mergeDiscoveries } from '../../src/fabric/discovered/merge.ts';
import { areKnownApart } from '../../src/fabric/discovered/merge-leaves.ts';
import { DiscoveryStore } from '../../src/fabric/discovered/store.ts';
import { parsePaths } from '../../src/fabric/paths/parse-paths.ts';
import { writePaths } from '../../src/fabric/paths/write-paths.ts';
import { expandHostlist } from '../../src/input/hostlist.ts';
import { sourceOf } from '../../src/input/source.ts';
import { createNotices } from '../../src/support/notices.ts';
import { hostsReported, REPORT, useCluster } from '../helpers/cluster.js';
import { describeWith, fileOf, folderOf, SMALL_FLAGS, splace, splaceJson } from '../helpers/index.js';

let clock = 0;
const discovery = (kind, text) => ({
  kind,
  foundAt: new Date(Date.UTC(2026, 0, 2, 0, 0, clock++)).toISOString(),
  paths: parsePaths(sourceOf('f', text)),
});
const named = (text) => discovery('named', text);
/** Each argument is the hosts of one leaf. */
const measured = (...leaves) => discovery('measured', leaves.map((hosts, index) => `${hosts} leaf${index}\n`).join(''));
const flat = (hosts) => discovery('measured', `shape: flat\n${hosts}\n`);

const leavesOf = (...discoveries) =>
  mergeDiscoveries(discoveries)
    .leaves.map(({ hosts }) => [...hosts].sort().join())
    .sort();
const noteFor = (hosts, ...discoveries) => keptFabricFor(mergeDiscoveries(discoveries), expandHostlist(hosts))?.note;

function storeOf(cluster, ...discoveries) {
  const folder = folderOf();
  const store = new DiscoveryStore(folder, cluster);
  for (const found of discoveries) store.keep(found);
  return { store, folder, env: { SPLACE_DISCOVERY_DIR: folder, SLURM_CLUSTER_NAME: cluster } };
}

describe('measured leaves', () => {
  test('that share a host are one leaf, whatever they were called', () => {
    expect(leavesOf(measured('a,b', 'c,d'), measured('d,e', 'b,f', 'g'))).toEqual(['a,b,f', 'c,d,e', 'g']);
    expect(leavesOf(measured('a,b', 'x'), measured('c,d', 'y'), measured('b,c', 'z'))).toEqual([
      'a,b,c,d',
      'x',
      'y',
      'z',
    ]);
  });

  test('let a host move without joining the leaves that were seen apart', () => {
    const before = measured('a,b,c', 'd,e,f');
    expect(leavesOf(before, measured('c,d,e'))).toEqual(['a,b', 'c,d,e,f']);
    expect(leavesOf(before, measured('c,d'))).toEqual(['a,b', 'c,d', 'e,f']);
  });

  test('split as the newer evidence has it', () => {
    expect(leavesOf(measured('a,b,c,d'), measured('a,b', 'c'))).toEqual(['a,b,d', 'c']);
    expect(leavesOf(measured('a,b,c,d'), measured('a', 'c'))).toEqual(['a', 'b,d', 'c']);
  });

  test('keep the groups above them, which are merged in the same way', () => {
    const found = [
      discovery('measured', 'a p/1 rate=1 uplink=3/2\nb p/2\nc q/1\nd q/2'),
      discovery('measured', 'd p/1\ne p/2\nf alone'),
      measured('b,g', 'f'),
    ];
    const { hosts, uplinks } = mergeDiscoveries(found).paths;
    expect(Object.fromEntries(hosts.map(({ host, path }) => [host, path.join('/')]))).toEqual({
      a: 'level1-of-a/leaf-of-a',
      b: 'level1-of-a/leaf-of-b',
      g: 'level1-of-a/leaf-of-b',
      c: 'level1-of-c/leaf-of-c',
      d: 'level1-of-c/leaf-of-d',
      e: 'level1-of-c/leaf-of-e',
      f: 'leaf-of-f',
    });
    expect(uplinks).toContainEqual({ path: ['level1-of-a'], rate: 3 });
  });

  test('are not joined by a measurement that shows nothing', () => {
    expect(leavesOf(measured('a,b', 'c,d'), flat('a,c,e'))).toEqual(['a,b', 'c,d']);
  });

  test('are said to be only assumed apart until one measurement has had both', () => {
    const two = [measured('a,b', 'c,d'), measured('e,f', 'g,h')];
    expect(noteFor('a,c', ...two)).toBe('using the topology that `splace fabric discover` found, last on 2026-01-02');
    expect(noteFor('b,f', ...two)).toMatch(
      /; b and f were never examined together, and are taken to be on different leaves$/,
    );
    expect(noteFor('b,f', ...two, measured('a', 'e'))).not.toContain('never');
    expect(noteFor('a,c', flat('a,b'), flat('b,c'))).toMatch(/no structure.*a and c were never examined together/);
    expect(noteFor('b,c', flat('a,b'), flat('b,c'))).not.toContain('never');
  });

  test('claim nothing false of any fabric, and keep all that any allocation showed', () => {
    const allocations = fc.array(fc.uniqueArray(fc.nat(15), { minLength: 1, maxLength: 8 }), { minLength: 1 });
    fc.assert(
      fc.property(fc.array(fc.nat(3), { minLength: 16, maxLength: 16 }), allocations, (truth, jobs) => {
        const found = jobs.map((job, run) =>
          discovery('measured', job.map((node) => `n${node} l${(truth[node] + run) % 4}\n`).join('')),
        );
        const { leaves } = mergeDiscoveries(found);
        const leafOf = (node) => leaves.find(({ hosts }) => hosts.has(`n${node}`));
        const nodes = [...new Set(jobs.flat())];
        expect(leaves.flatMap(({ hosts }) => [...hosts])).toHaveLength(nodes.length);
        for (const [a, b] of nodes.flatMap((first) => nodes.map((second) => [first, second]))) {
          const claim = leafOf(a) === leafOf(b) || (areKnownApart(leafOf(a), leafOf(b)) ? false : undefined);
          if (claim !== undefined || jobs.some((job) => job.includes(a) && job.includes(b)))
            expect(claim).toBe(truth[a] === truth[b]);
        }
      }),
    );
  });
});

describe('named switches', () => {
  const textOf = (...discoveries) => writePaths(mergeDiscoveries(discoveries).paths);

  test('hold across allocations, and a host is where it was seen last', () => {
    const found = [named('a,b p/l1\nc p/l2'), named('d p/l1\nb q/l1')];
    expect(textOf(...found)).toBe('a p/l1\nd p/l1\nc p/l2\nb q/l1\n');
    expect(noteFor('a,b,c,d', ...found)).not.toContain('never');
  });

  test('take in the hosts and the rates that were measured with theirs', () => {
    const timed = discovery('measured', 'a,x one rate=1 uplink=2\ny two rate=1 uplink=3');
    expect(textOf(named('a p/l1 domain=d\nc p/l2'), timed)).toBe(
      'y leaf-of-y rate=1 uplink=3\na p/l1 rate=1 uplink=2 domain=d\nx p/l1 rate=1 uplink=2\nc p/l2\n',
    );
  });

  test('stay a dragonfly while every leaf has a place in it', () => {
    const found = [named('shape: dragonfly\nglobal-links: 4\na g1/s1'), named('shape: dragonfly\nb g2/s1')];
    expect(mergeDiscoveries(found).paths).toMatchObject({ shape: 'dragonfly', globalLinks: 4 });
    expect(mergeDiscoveries([...found, measured('x', 'a')]).paths.shape).toBeUndefined();
    expect([...keptFabricFor(mergeDiscoveries(found), ['a', 'z']).fabric.hosts.keys()]).toEqual(['a', 'b', 'z']);
  });
});

describe('the store', () => {
  afterEach(() => vi.unstubAllEnvs());

  test('keeps clusters apart, whatever they are called', () => {
    const { folder, store } = storeOf('../one', measured('a', 'b'));
    expect([store, new DiscoveryStore(folder, 'two')].map((next) => next.read().discoveries.length)).toEqual([1, 0]);
    expect(readdirSync(folder)).toHaveLength(1);
  });

  test('drops what a newer discovery has wholly replaced', () => {
    const older = measured('a', 'b');
    const newer = [named('a p/l1'), measured('c', 'd'), flat('a,b,c'), named('shape: flat\na')];
    expect(storeOf('c', older, ...newer).store.read().discoveries).toEqual(newer);
  });

  test('loses nothing of writers that did not see each other', () => {
    const { folder, store } = storeOf('c');
    const [first, second] = [measured('a,b', 'c'), measured('b,d', 'e')];
    new DiscoveryStore(folder, 'c').keep(second);
    store.keep(first);
    expect(store.read().discoveries).toEqual([first, second]);
  });

  test.each([
    ['damaged', '{"format":"splace-disc'],
    [
      "a later release's",
      '{"format":"splace-discovery","version":2,"kind":"named","foundAt":"2030-01-01","paths":"a x/y"}',
    ],
  ])('passes over a file that is %s, and leaves it', async (_, content) => {
    const { store, env } = storeOf('c', measured('a,b', 'c'));
    writeFileSync(join(store.folder, 'other.json'), content);
    store.keep(measured('a,b', 'c,d'));
    const { stdout, stderr } = await splace('fabric show --json', { env });
    expect(JSON.parse(stdout).hosts).toEqual(['a', 'b', 'c', 'd']);
    expect(stderr).toContain('other.json is damaged or from a later release');
  });

  test('takes nothing from a folder that others can write to, and that costs no discovery its result', async () => {
    const { store, folder } = storeOf('c', measured('a', 'b'));
    chmodSync(store.folder, 0o777);
    expect(store.read().discoveries).toEqual([]);
    const notes = [];
    const context = { settings: { 'discovery-dir': folder }, notices: createNotices((note) => notes.push(note)) };
    vi.stubEnv('SLURM_CLUSTER_NAME', 'c');
    const where = await keepDiscovered(context, measured('c', 'd'));
    expect([where, notes]).toEqual([undefined, [expect.stringMatching(/SPLACE_DISCOVERY_DIR.*not kept/)]]);
  });

  test('is forgotten for this cluster alone', async () => {
    const { store, folder, env } = storeOf('c', measured('a', 'b'), measured('c', 'd'));
    const other = new DiscoveryStore(folder, 'other');
    other.keep(measured('a', 'b'));
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    await FabricForget.run(['--quiet'], process.cwd());
    expect([store, other].map((next) => next.read().discoveries.length)).toEqual([0, 1]);
  });
});

const CROSSED = ['n01,n03,n05,n07', 'n02,n04,n06,n08'];
/** How often a ring of ranks goes from an odd node to an even one or back. */
const crossings = (hosts) => hosts.filter((host, rank) => (host.at(-1) - hosts.at(rank - 1).at(-1)) % 2 !== 0).length;

describe('a plan', () => {
  const plan = (line, env) => splaceJson(`plan --pattern ring ${line}`.split(' '), { env });
  const hostsIn = ({ ranks }) => ranks.map(({ host }) => host);

  test('follows what is kept, and each change of it', async () => {
    const { env, store } = storeOf('c', measured(...CROSSED));
    const first = await plan('-w n[01-08] --strict', env);
    expect([crossings(hostsIn(first)), first.notes]).toEqual([2, [expect.stringContaining('fabric discover')]]);
    store.keep(measured('n[01-04]', 'n[05-08]'));
    expect(crossings(hostsIn(await plan('-w n[01-08] --strict', env)))).toBeGreaterThan(2);
  });

  test('uses what is known of a job that has other nodes too', async () => {
    const made = await plan('-w n[01-09]', storeOf('c', measured(...CROSSED)).env);
    expect(crossings(hostsIn(made).filter((host) => host !== 'n09'))).toBe(2);
    expect(made.notes).toEqual([expect.stringContaining('it lacks n09, taken to share one switch')]);
  });

  test('does without where it knows none of the nodes, is turned off, or a topology is named', async () => {
    const { env } = storeOf('c', measured(...CROSSED));
    const none = [expect.stringContaining('no topology is known')];
    expect((await plan('-w m[1-4]', env)).notes).toEqual(none);
    expect((await plan('-w n[01-08]', { ...env, SPLACE_DISCOVERED: 'ignore' })).notes).toEqual(none);
    expect((await plan(`-w n[01-08] ${SMALL_FLAGS.join(' ')}`, env)).notes).toEqual([]);
    expect((await plan(`-w n[01-08] --topology ${fileOf('f', 'shape: flat')}`, env)).notes).toEqual([]);
  });

  test('is not refused for more nodes than were discovered, or for their NVLink domains', async () => {
    const { env } = storeOf('c', named('n[1-3] a domain=x\nn4 b domain=y'));
    expect((await plan('-N 6', env)).notes).toContainEqual(expect.stringContaining('what was discovered is left out'));
    const training = await splaceJson('plan -w n[1-4] --ntasks-per-node=2 --pattern parallel:tp=4,dp=2'.split(' '), {
      env,
    });
    expect(training.notes).toContainEqual(expect.stringContaining('NVLink domains that were discovered are left out'));
  });
});

describeWith('slurm').each([
  ['no topology', { conf: 'TopologyPlugin=topology/none' }],
  ['one switch', { topology: fileOf('topology.conf', 'SwitchName=all Nodes=n[01-16]\n') }],
])('on a cluster with %s', (_, site) => {
  useCluster(site);
  const keep = async () => {
    const folder = folderOf();
    await keepDiscovered(
      { settings: { 'discovery-dir': folder }, notices: createNotices(() => {}) },
      measured(...CROSSED),
    );
    return { env: { SPLACE_DISCOVERY_DIR: folder } };
  };

  test('run places by what is kept, and says so once', async () => {
    const { stdout, stderr } = await splace(
      ['run', '-w', 'n[01-08]', '-n8', '--pattern=ring', ...REPORT],
      await keep(),
    );
    expect(crossings(hostsReported(stdout))).toBe(2);
    expect(stderr.match(/fabric discover|no topology|forwarding tables/g)).toEqual(['fabric discover']);
  });

  test('nodes are chosen among the known ones while there are enough', async () => {
    const options = await keep();
    expect((await splace('select -N4 --strategy compact', options)).stdout).toMatch(/^n\[(01,03,05,07|02,04,06,08)\]$/);
    expect((await splace('select -N10', options)).stdout).toBe('n[01-10]');
    const { stdout, stderr } = await splace(['run', '-N10', '--pattern=ring', ...REPORT], options);
    expect(hostsReported(stdout)).toHaveLength(10);
    expect(stderr).toContain('it lacks n[09-10]');
  });

  test('a discovered node that Slurm no longer has is not named to it', async () => {
    const { env } = storeOf('splace', measured(...CROSSED, 'gone1'));
    const line = ['run', '-N4', '-n7', '--strategy=compact', '--pattern=ring', ...REPORT];
    const { stdout, stderr } = await splace(line, { env: { SPLACE_DISCOVERY_DIR: env.SPLACE_DISCOVERY_DIR } });
    expect(stderr).not.toContain('plain srun');
    expect(CROSSED).toContain([...new Set(hostsReported(stdout))].sort().join());
  });

  test('batch asks Slurm for no switches that it does not know', async () => {
    const { stdout, exitCode } = await splace('batch -N4 true', await keep());
    expect([exitCode, stdout.includes('--switches')]).toEqual([0, false]);
  });

  test('doctor suggests discovery, and then reports it', async () => {
    const examine = async (options) =>
      (await splaceJson(['doctor', '--no-job', '--mpicc=absent'], options)).findings.filter(
        ({ topic }) => topic === 'topology' || topic === 'routes',
      );
    expect(await examine()).toContainEqual(
      expect.objectContaining({ remedy: expect.stringMatching(/fabric discover.*--measure/) }),
    );
    expect(await examine(await keep())).toMatchObject([
      { status: 'ok', found: '8 hosts and 3 switches from splace fabric discover' },
      { status: 'option', found: "it lacks Slurm's n[09-16]" },
      { status: 'ok', found: expect.stringContaining('last on') },
    ]);
  });
});

describeWith('slurm')("a site's own tree", () => {
  useCluster();

  test('goes before what is kept', async () => {
    const { env } = storeOf('splace', measured(...CROSSED));
    expect((await splaceJson(['fabric', 'show'], { env })).switches).toContain('spine01');
  });
});
