import { gzipSync } from 'node:zlib';
import { createTar } from 'nanotar';
import { describe, expect, test } from 'vitest';
import { readFabric } from '../../src/fabric/read-fabric.ts';
import { includedText } from '../../src/fabric/readers/conf-lines.ts';
import { writeSnapshot } from '../../src/fabric/snapshot/snapshot.ts';
import { sourceOf } from '../../src/input/source.ts';
import { MONITORING, READERS, SAMPLES, TRAFFIC, textOfSample } from './samples.js';

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const crlf = (text) => text.replaceAll('\n', '\r\n');
/** An adapter's description is data, and keeps its spaces. */
const tabbed = (text) => text.replace(/"[^"\n]*"|'[^'\n]*'| +/g, (found) => (found[0] === ' ' ? '\t' : found));

const FORMS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16LE': (text) => utf16(crlf(text)),
  'UTF-16BE': (text) => utf16(text).swap16(),
  'Latin-1': (text) => Buffer.from(`$ cat josé\n${text}`, 'latin1'),
  CRLF: crlf,
  'CR alone': (text) => text.replaceAll('\n', '\r'),
  'no final newline': (text) => text.trimEnd(),
  'tabs for spaces': tabbed,
  'spaces for tabs': (text) => text.replaceAll('\t', '    '),
  'indented lines': (text) => text.replace(/^(?=.)/gm, '  '),
  'trailing blanks': (text) => text.replaceAll('\n', ' \t\n'),
  'blank lines around': (text) => `\n \n${text}\n\n`,
  'blank lines between': (text) => text.replaceAll('\n', '\n\n'),
  'trailing comments': (text) => text.replace(/(?<=.)$/gm, ' # checked, by Zoë; ok; 2 times'),
  'a prompt above and below': (text) => `[ana@login1 ~]$ X=1 show --all\n${text}[ana@login1 ~]$ `,
  'a coloured prompt': (text) => `\x1b]0;ana\x07\x1b[01;32mana@login\x1b[00m:~/run$ show\r\n\x1b[?2004l\r${text}`,
  'warnings above': (text) => `Warning: added 'n1', 2, 3 to the list\nsrun: job 12 has Nodes=4\n${text}`,
  'a code fence': (text) => `\`\`\`text\n${text}\`\`\`\n`,
  gzip: (text) => gzipSync(utf16(text)),
  'gzip in two members': (text) => Buffer.concat([gzipSync(text.slice(0, 9)), gzipSync(text.slice(9))]),
};

describe.each(SAMPLES)('$name', ({ text, read, value, lacks }) => {
  test('has its value', async () => {
    expect(await read(text)).toMatchObject(value);
  });

  test.each(Object.keys(FORMS).filter((form) => !lacks.includes(form)))('is the same with %s', async (form) => {
    expect(await read(FORMS[form](text))).toEqual(await read(text));
  });

  test('is refused with a block of zeros in it', async () => {
    await expect(read(`${text.slice(0, 9)}\0\0\0\0${text.slice(13)}`)).rejects.toThrow(/f: .*byte 9 is zero/);
  });
});

test.each(
  Object.entries({
    'semicolons and decimal commas': '0;1;1499,5\n0;1;0,5\n1;0;1500\n1;2;7\n2;1;7\n',
    'a title with commas and a year': 'Traffic, run 7, 2024\n\nBYTES,Src,DST\n1.5e3,0,1\n1500,1,0\n7,1,2\n7,2,1\n',
    'a title and no header': 'Run 7\n0,1,1500\n1,0,1500\n1,2,7\n2,1,7\n',
    "Excel's separator line": 'sep=;\nsource;target;bytes\n0;1;1500\n1;0;1500\n1;2;7\n2;1;7\n',
    'quoted fields': '"to","note","from","bytes"\n1,"a, #1",0, "1500"\n0,"b\nc",1,1500\n2,,1,7\n1,"d;e;f",2,7\n',
    "NumPy's header and floats": '# target,bytes,source\n1.0e+00,1.5e+03,0.0e+00\n0,1500,1\n2,7,1\n1,7,2\n',
    'longer names': 'Source Rank\tdest_rank\ttotal bytes\n0\t1\t1500\n1\t0\t1500\n1\t2\t7\n2\t1\t7\n',
    'a size beside the bytes': 'source,target,size,bytes\n0,1,5,1500\n1,0,5,1500\n1,2,5,7\n2,1,5,7\n',
    'a quote in a comment': '0,1,1500\n# was,"slow\n1,0,1500\n# on,"\n1,2,7\n2,1,7\n',
  }),
)('CSV is read with %s', async (_, text) => {
  expect(await READERS.traffic(text)).toEqual(TRAFFIC);
});

test('names that look like numbers keep their spelling in YAML', async () => {
  const yaml = '- topology: t\n  tree:\n    switches:\n      - { switch: 010, nodes: [007, 1e3] }\n';
  expect((await READERS.fabric(yaml)).leafOf).toEqual({ '007': '010', '1e3': '010' });
  expect(await READERS.settings('topology-name: 1.10\n')).toEqual(['topology-name=1.10']);
});

test('an empty line ends a continued one', async () => {
  const { leafOf } = await READERS.fabric('SwitchName=a Nodes=n1 \\\n\nSwitchName=b Nodes=n[2,\\\n3]\n');
  expect(leafOf).toEqual({ n1: 'a', n2: 'b', n3: 'b' });
});

test('a snapshot may be gzipped', async () => {
  const text = textOfSample('ibnetdiscover');
  const stored = gzipSync(writeSnapshot(await readFabric({ topology: sourceOf('f', text) })));
  expect(await READERS.fabric(stored)).toEqual(await READERS.fabric(text));
  expect(includedText({ name: 'f', stored })).toEqual([]);
});

test.each(['CRLF', 'UTF-16LE', 'gzip'])('the files of an archive may have %s', async (form) => {
  const tar = createTar(MONITORING.map((text, rank) => ({ name: `app.${rank}.prof`, data: FORMS[form](text) })));
  expect(await READERS.traffic(gzipSync(tar))).toEqual(TRAFFIC);
});
