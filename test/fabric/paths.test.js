import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { buildNetwork, switchesBetween } from '../../src/fabric/network.ts';
import { isPaths, parsePaths } from '../../src/fabric/paths/parse-paths.ts';
import { escapeName } from '../../src/fabric/paths/paths.ts';
import { writePaths } from '../../src/fabric/paths/write-paths.ts';
import { exportFabric } from '../../src/fabric/write-fabric.ts';
import { sourceOf } from '../../src/input/source.ts';
import { fabricOf, fileOf, read, SMALL, splace, splaceJson } from '../helpers/index.js';

/** Switches from the first host to each. */
const distances = (fabric) => {
  const hosts = [...fabric.hosts.keys()];
  const network = buildNetwork(fabric, hosts);
  return hosts.map((_, node) => switchesBetween(network, 0, node));
};
const namesOf = ({ switches }) => switches.map(({ name }) => name);
const uplinksOf = ({ links, switches }) =>
  Object.fromEntries(
    links.filter(({ from, to }) => to >= 0 && from > to).map(({ from, rate }) => [switches[from].name, rate]),
  );

describe('a file of paths', () => {
  test.each([
    ['as it stands', 'n1 top/a\nn2 top/a\nn3 top/b\n'],
    ['with hostlists and comments', '# rack 1\nn[1-2]\ttop/a  # full\n\nn3 top/b'],
    ["with Google's leading slash", 'n1,n2 /top/a\nn3 /top/b/\n'],
    ['below the titles of its columns', 'Host  Path\nn[1-2] top/a\nn3 top/b\n'],
    ['with a line repeated', 'n1 top/a\nn[1-2] top/a\nn3 top/b\n'],
    ['below a prompt, from Windows', '$ cat paths\r\nshape: tree\r\nn[1-2] top/a\r\nn3 top/b\r\n'],
  ])('is read %s', async (_, text) => {
    const fabric = await fabricOf(text);
    expect(namesOf(fabric)).toEqual(['top', 'a', 'b']);
    expect(distances(fabric)).toEqual([0, 1, 3]);
  });

  test('joins differing tops by one root', async () => {
    const fabric = await fabricOf('n[1-2] a\nn3 b\n');
    expect(namesOf(fabric)).toEqual(['root', 'a', 'b']);
    expect(distances(fabric)).toEqual([0, 1, 3]);
    expect(namesOf(await fabricOf('n1 root\nn2 b\n'))).toEqual(['/', 'root', 'b']);
  });

  test('keeps equal names under different parents apart', async () => {
    const fabric = await fabricOf('n1 p1/leaf\nn2 p2/leaf\n');
    expect(namesOf(fabric)).toEqual(['root', 'p1', 'p1/leaf', 'p2', 'p2/leaf']);
    expect(distances(fabric)).toEqual([0, 5]);
  });

  test('takes paths of different depth', async () => {
    expect(distances(await fabricOf('n1 p/r/a\nn2 p/r\nn3 p/b\nn4 /\n'))).toEqual([0, 2, 4, 4]);
  });

  test("gives an uplink its stated rate, else that of its peers, else a host's", async () => {
    const fabric = await fabricOf(
      'n1 p/a rate=100 uplink=25\nn2 p/b\nn3 q/c rate=100 uplink=-/25\nn4 q/d rate=50 uplink=400',
    );
    expect(uplinksOf(fabric)).toEqual({ p: 100, q: 100, a: 25, b: 25, c: 25, d: 400 });
    expect(
      [...buildNetwork(fabric, ['n1', 'n2', 'n4']).fabricLink.slice(0, 3)].map((link) => fabric.links[link].rate),
    ).toEqual([100, 100, 50]);
    expect(uplinksOf(await fabricOf('n1 p/a rate=1 uplink=8/2\nn2 q/b uplink=6/-'))).toEqual({
      p: 8,
      a: 2,
      q: 6,
      b: 2,
    });
  });

  test('may say that the fabric is flat', async () => {
    expect(await fabricOf('shape: flat\n')).toMatchObject({ flat: true });
    expect([...(await fabricOf('shape: flat\nn[1-2] rate=1\n')).hosts.keys()]).toEqual(['n1', 'n2']);
  });

  test.each([
    ['n1 a/b\nn2\n', 'topology:2: "n2" has no path'],
    ['n1 a/b\nn1 a/c\n', 'topology:2: n1 is described otherwise on line 1'],
    ['n1 a//b\n', 'topology:1: the path "a//b" has a switch without a name'],
    ['n1 a/b\nn[2 a/b\n', 'topology:2: bad hostlist'],
    ['n1 a/b\nn2 a/rack 3\n', 'topology:2: expected rate=, uplink= or domain=, found "3"'],
    ['n1 a/b rate=fast\n', 'topology:1: expected a rate in Gb/s'],
    ['n1 a/b rate=0\n', 'topology:1: expected a rate in Gb/s'],
    ['n1 a/b rate=1 rate=1\n', 'topology:1: rate is given twice'],
    ['n1 a/b uplink=1\n', "topology:1: an uplink's rate says nothing without a host's"],
    ['n1 a/b rate=1 uplink=1/1/1\n', 'topology:1: uplink has more rates than the path has switches'],
    ['n1 a/b rate=1 uplink=1\nn2 a/b uplink=2\n', 'topology:2: the uplink of "a/b" is 2 here, but 1 above'],
    ['shape: torus\n', 'topology:1: expected one of tree, flat, dragonfly for shape'],
    ['shape: flat\nshape: tree\n', 'topology:2: shape is tree here, but flat above'],
    ['shape: flat\nn1 a\n', 'topology:2: the shape is flat, but "n1" has a path'],
    ['shape: tree\n', 'topology: it lists no hosts'],
    ['shape: dragonfly\nn1 a/b/c\n', 'topology:2: expected group/switch in a dragonfly'],
    ['shape: dragonfly\ngroups: 1\nn1 a/b\nn2 c/d\n', 'topology: groups is 1, but the hosts are in 2'],
    ['groups: 2\nn1 a/b\n', 'topology: global-links and groups belong to a dragonfly'],
    ['n1 4\nn2 4\n', 'topology:1: expected a topology'],
    ['n1 slots=4\n', 'topology:1: expected a topology'],
  ])('refuses %j', async (text, message) => {
    await expect(fabricOf(text)).rejects.toThrow(message);
  });

  test('is read back as it was written, whatever its switches are called', () => {
    const name = fc.oneof(
      fc.constantFrom('a', 'b', '1'),
      fc.string({ minLength: 1, unit: 'binary-ascii' }).map(escapeName),
    );
    const rate = fc.double({ min: 1e-8, max: 1e4, noNaN: true });
    const place = fc.record({
      path: fc.array(name, { maxLength: 3 }),
      rate,
      domain: fc.option(name, { nil: undefined }),
    });
    fc.assert(
      fc.property(fc.array(place, { minLength: 1 }), rate, (places, uplink) => {
        const hosts = places.map((entry, index) => ({ host: `n${index}`, ...entry }));
        const uplinks = hosts[0].path.length > 0 ? [{ path: hosts[0].path.slice(0, 1), rate: uplink }] : [];
        const source = sourceOf('paths', writePaths({ hosts, uplinks }, ['two\nlines']));
        expect(isPaths(source)).toBe(true);
        expect(parsePaths(source)).toEqual({ hosts, uplinks });
      }),
    );
  });
});

describe('a dragonfly', () => {
  const TEXT = 'shape: dragonfly\nglobal-links: 3\ngroups: 9\nn1 g1/s1 rate=100\nn2 g1/s2 rate=100\nn3 g2/s1 rate=50\n';

  test('has the stated groups, cables and rates', async () => {
    const fabric = await fabricOf(TEXT);
    expect(fabric.shape).toEqual({ kind: 'dragonfly', groups: 9, switchesInGroup: 2 });
    const [g1, g2] = ['g1', 'g2'].map((name) => namesOf(fabric).indexOf(name));
    expect(fabric.links.find(({ from, to }) => from === g1 && to === g2).rate).toBe(300);
    expect(fabric.adapters.map(({ uplink }) => fabric.links[uplink].rate)).toEqual([100, 100, 50]);
  });

  test('is exported as it was read', async () => {
    expect(await exportFabric(await fabricOf(TEXT), 'paths')).toBe(TEXT);
  });

  test('needs no forwarding tables', async () => {
    const { notes } = await splaceJson(['plan', '--topology', fileOf('f', TEXT), '-N3', '--strict']);
    expect(notes).toEqual([]);
  });
});

describe('NVLink domains in a file of paths', () => {
  const plan = (text, ...more) => [
    ...['plan', '--topology', fileOf('f', text), '-w', 'n[1-4]', '--ntasks-per-node=2'],
    ...['--pattern', 'parallel:tp=4,dp=2,weights=1:100', ...more],
  ];
  const partnerOfFirst = ({ ranks }) => [...new Set(ranks.slice(0, 4).map(({ host }) => host))].sort().join();

  test.each([
    ['a tree', 'n1 a domain=x\nn2 a domain=y\nn3 b domain=y\nn4 b domain=x\n'],
    ['a flat fabric', 'shape: flat\nn1,n4 domain=x\nn[2-3] domain=y\n'],
  ])('keep tensor groups whole on %s, unless the setting is none', async (_, text) => {
    expect(['n1,n4', 'n2,n3']).toContain(partnerOfFirst(await splaceJson(plan(text))));
    expect(partnerOfFirst(await splaceJson(plan(text, '--nvlink-domains=none')))).toBe('n1,n2,n3,n4');
  });

  test('refuse groups that cannot fit', async () => {
    const { exitCode, stderr } = await splace(plan('n[1-3] a domain=x\nn4 b domain=y\n'));
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining('need 2 nodes of one NVLink domain')]);
  });
});

describe('an export as paths', () => {
  test('makes one switch of the spines, and adds up the uplinks', async () => {
    const fabric = await fabricOf(read(SMALL.topology));
    const { rate } = fabric.links[0];
    const [first] = (await exportFabric(fabric, 'paths')).split('\n');
    expect(first).toBe(`n01 spine01..spine02/leaf01 rate=${rate} uplink=${2 * rate}`);
  });

  test('keeps a tree of uneven depth with its rates and domains', async () => {
    const text = 'n1 t/p/a rate=1 uplink=4/2 domain=nvlink1\nn2 t/b rate=1 uplink=3\nn3 t rate=1\n';
    expect(await exportFabric(await fabricOf(text), 'paths')).toBe(text);
  });

  test('refuses a ring', async () => {
    await expect(exportFabric(await fabricOf('RingName=r Nodes=n[1-4]'), 'paths')).rejects.toThrow('has no paths');
  });
});
