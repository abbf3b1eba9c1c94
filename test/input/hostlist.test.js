import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readHostfile } from '../../src/input/hostfile.ts';
import { compressHostlist, expandHostlist, sortHosts } from '../../src/input/hostlist.ts';
import { sourceOf } from '../../src/input/source.ts';

test.each([
  ['b04-[09-10]', 'b04-09 b04-10'],
  ['a001,a2', 'a001 a2'],
  ['x,y[001,003],z', 'x y001 y003 z'],
  ['rack[0-1]_blade[0-1]', 'rack0_blade0 rack0_blade1 rack1_blade0 rack1_blade1'],
  ['n[9-11]-ib', 'n9-ib n10-ib n11-ib'],
  ['n[099-100] m1', 'n099 n100 m1'],
])('%s expands to %s', (hostlist, hosts) => {
  expect(expandHostlist(hostlist)).toEqual(hosts.split(' '));
});

test.each(['n[1-', 'n1]', 'n[]', 'n[3-1]', 'n[a-b]', 'n[1,,2]', 'n[[1]]', 'a;b', '$(x)', '-oProxy'])(
  '%s is refused',
  (hostlist) => {
    expect(() => expandHostlist(hostlist)).toThrow(/bad hostlist/);
  },
);

test.each(['n[1-9999999999]', 'a[1-9999]b[1-9999]'])('%s is refused before it is expanded', (hostlist) => {
  expect(() => expandHostlist(hostlist)).toThrow(/more than the limit/);
});

test('compressing keeps order and spelling', () => {
  expect(compressHostlist(['n01', 'n02', 'n03', 'n7', 'login', 'n9', 'n10'])).toBe('n[01-03,7],login,n[9-10]');
  const hosts = fc.array(fc.stringMatching(/^[ab][01]?-?[019]{0,3}$/), { maxLength: 30 });
  fc.assert(
    fc.property(hosts, (names) => void expect(expandHostlist(compressHostlist(names))).toEqual(names)),
    { numRuns: 500 },
  );
});

test('hosts sort by number, not by digit', () => {
  expect(sortHosts(['n10', 'n2', 'm11', 'n1'])).toEqual(['m11', 'n1', 'n2', 'n10']);
});

test('a hostfile takes what Slurm takes', () => {
  expect(readHostfile(sourceOf('f', '# plan\nn06*2\nn[01,03],n9 # two more\n'))).toEqual([
    'n06',
    'n06',
    'n01',
    'n03',
    'n9',
  ]);
  expect(() => readHostfile(sourceOf('f', 'n1\nn2 slots=4\n'))).toThrow(/^f:2: bad hostlist/);
  expect(() => readHostfile(sourceOf('f', '# nothing\n'))).toThrow(/names no host/);
});
