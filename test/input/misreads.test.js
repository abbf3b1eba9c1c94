import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { attachHosts } from '../../src/fabric/attach.ts';
import { loadFabric } from '../../src/fabric/read-fabric.ts';
import { loadTraffic } from '../../src/pattern/pattern.ts';
import { fabricOf, fileOf } from '../helpers/index.js';
import { MONITORING, READERS, textOfSample } from './samples.js';

const [cabling, tables, nvidia] = ['ibnetdiscover', "OpenSM's tables", 'nvidia-smi'].map(textOfSample);
const upTo = (text, mark) => text.slice(0, text.lastIndexOf(mark));

test.each([
  ['a graph whose lines have moved', 'traffic', '3 1\n\n2\n1\n', /^f:2: vertex 1 does not list/],
  ['tabs that make both a graph and a table', 'traffic', '2\t1\t11\n5\t2\t7\n5\t1\t7\n', /^f:1: this could be a METIS/],
  [
    'a symmetric matrix with both triangles',
    'traffic',
    '%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n2 1 5\n1 2 5\n',
    /^f:4: .*both sides/,
  ],
  ['two columns of one meaning', 'traffic', 'src,dst,size,weight\n0,1,2,3\n', /^f:1: .*"size" and "weight"/],
  ['a header that names two columns of three', 'traffic', 'target,source,\n0,1,2\n', /^f:1: cannot tell/],
  ['a row that is cut short', 'traffic', 'source,target,bytes,calls\n0,1,1500,2\n1,0,15', /^f:3: expected 4 columns/],
  ['a decimal comma between commas', 'traffic', 'source,target,bytes,\n0,1,7,5\n', /^f:2: expected 3 columns/],
  ['a damaged first row', 'traffic', '0,1,NaN\n1,0,5\n', /^f:1: expected two ranks and bytes/],
  ['a rank that may be a thousand', 'traffic', '1.000;2;5\n', /^f:1: expected a rank/],
  ['a fault below a prompt', 'traffic', '$ cat f\n0,1,5\n1,0,-5\n', /^f:3: .*negative/],
  ['one rank reported twice', 'traffic', [0, 0, 2].map((rank) => MONITORING[rank]).join(''), /^f:6: .*second report/],
  ['a report cut among its messages', 'traffic', upTo(MONITORING.join(''), 'E\t2'), /^f:10: .*cut short/],
  ['a cut continuation', 'fabric', 'SwitchName=a Nodes=n1,\\\n', /^f:1: .*cut short/],
  ['an upper switch without its switches', 'fabric', 'SwitchName=t Level=1 Nodes=n[1-2]', /^f:1: .*cut short/],
  ['two sets of block sizes', 'fabric', 'BlockName=a Nodes=n1\nBlockSizes=1\nBlockSizes=2', /^f:3: .*twice/],
  ['a dump cut in its last LID', 'fabric', upTo(cabling, ' lmc'), /^f:\d+: .*cut short/],
  ['two dumps that differ', 'fabric', cabling + cabling.replace('# lid 12 ', '# lid 40 '), /^f:\d+: .*differs from/],
  ['a port that cannot be', 'fabric', cabling.replace('\n[1]', '\n[257]'), /^f:11: .*no port 257/],
  ['tables that ran together', 'routes', tables.replace(/25 lids dumped\n.*\n/, ''), /^f:\d+: LID 2 follows LID 25/],
  ['a cut row of a GPU', 'hardware', 'GPU0 GPU1 CPU Affinity\nGPU0 X SYS 0-7\nGPU1 SYS X', /^f:3: .*cut short/],
  ['a cut legend', 'hardware', upTo(nvidia, 'NIC1:'), /^f:9: the legend lacks NIC1/],
  ['a package without a number', 'hardware', textOfSample('sysfs').replace('id:1', 'id:x'), /^f:2: expected a number/],
  ["MPICH's counts", 'hosts', 'n1:4\n', /^f:1: expected hosts/],
  ['a column of counts', 'hosts', 'n1 4\n', /^f:1: expected hosts/],
  ['a host with no ranks', 'hosts', 'n1\nn2*0\n', /^f:2: expected hosts/],
  ['a stray word in JSON', 'plan', textOfSample('a plan').replace('"auto"', 'auto'), /^f:4: .*not JSON/],
  ['a spreadsheet', 'traffic', 'PK\x03\x04\0\0', /^f: this is a zip file/],
  ['gzip within gzip', 'traffic', gzipSync(gzipSync('0,1,5\n')), /^f: it is gzipped twice/],
])('%s is refused', async (_, kind, content, message) => {
  await expect(READERS[kind](content)).rejects.toMatchObject({ exitCode: 2, message: expect.stringMatching(message) });
});

test('a missing Include is blamed on the line that names it', async () => {
  const file = fileOf('top.conf', 'SwitchName=a Nodes=n1\nInclude "gone.conf"\n');
  await expect(loadFabric(file)).rejects.toThrow(/top.conf:2: Include .*gone.conf: cannot read/);
});

test('a short and a fully qualified name find the same host, but do not make two of it', async () => {
  const fabric = await fabricOf('SwitchName=a Nodes=n1,n2.example.org');
  expect(attachHosts(fabric, ['n1.example.org', 'n2']).map(({ host }) => host)).toEqual(['n1', 'n2.example.org']);
  expect(() => attachHosts(fabric, ['n1', 'n1.example.org'])).toThrow(/n1 and n1.example.org are the same host/);
});

test('a grid takes no value', async () => {
  await expect(loadTraffic(['stencil:4x4=9'])).rejects.toThrow(/takes no value/);
});
