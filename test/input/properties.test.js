import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readFabric } from '../../src/fabric/read-fabric.ts';
import { writeSnapshot } from '../../src/fabric/snapshot/snapshot.ts';
import { exportFabric } from '../../src/fabric/write-fabric.ts';
import { formatHostfile } from '../../src/input/hostfile.ts';
import { countHosts, expandHostlist } from '../../src/input/hostlist.ts';
import { sourceOf } from '../../src/input/source.ts';
import { loadTraffic } from '../../src/pattern/pattern.ts';
import { DEFAULT_CONSTANTS } from '../../src/schedule/choose/constants.ts';
import { formatCosts } from '../../src/schedule/choose/costs-file.ts';
import { InputError } from '../../src/support/errors.ts';
import { READERS, SAMPLES, textOfSample } from './samples.js';

const REFUSED = Symbol('refused');
const TOKENS = ['', '-1', '0', '1', '9', '300', '1e999', 'NaN', '99999999999', '0x', ...' \t\n"[]{}<>=:,;#-*&\\é'];

const holds = (arbitrary, predicate, numRuns = 100) =>
  fc.assert(fc.asyncProperty(arbitrary, predicate), { seed: 1, numRuns });

/** Any other exception fails the test. */
const outcomeOf = (reading) =>
  reading.catch((error) => {
    if (error instanceof InputError) return REFUSED;
    throw error;
  });

const placeIn = ({ length }) => fc.noBias(fc.nat(length - 1));

/** Up to three words replaced, dropped or repeated, or lines dropped or repeated. */
function mutationsOf(text) {
  const edit = fc.tuple(fc.constantFrom(/\b/, /(?<=\n)/), placeIn(text), fc.option(fc.constantFrom(...TOKENS)));
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) =>
    edits.reduce((changed, [boundary, place, token]) => {
      const parts = changed.split(boundary);
      return parts.with(place % parts.length, token ?? parts[place % parts.length].repeat(2)).join('');
    }, text),
  );
}

const holdsOnlyFiniteNumbers = (value) =>
  typeof value === 'object' && value !== null
    ? Object.values(value).every(holdsOnlyFiniteNumbers)
    : typeof value !== 'number' || Number.isFinite(value);

describe.each(SAMPLES)('$name', ({ text, read }) => {
  test('gives finite numbers or an input error however it is damaged', async () => {
    const cuts = placeIn(text).map((end) => text.slice(0, end));
    await holds(
      fc.oneof({ arbitrary: mutationsOf(text), weight: 4 }, { arbitrary: cuts, weight: 1 }),
      async (damaged) => holdsOnlyFiniteNumbers(await outcomeOf(read(damaged))),
    );
  });
});

describe.each(SAMPLES.filter(({ showsCuts }) => showsCuts))('$name', ({ text, read, showsCuts }) => {
  test(`is refused or loses nothing if it is cut ${showsCuts}`, async () => {
    const whole = await read(text);
    const nearTheEnd = fc.nat(80).map((lost) => Math.max(0, text.length - lost));
    await holds(
      fc.oneof(placeIn(text), nearTheEnd),
      async (place) => {
        const end = showsCuts === 'anywhere' ? place : text.lastIndexOf('\n', place) + 1;
        expect([REFUSED, whole]).toContainEqual(await outcomeOf(read(text.slice(0, end))));
      },
      60,
    );
  });
});

test('a snapshot with any byte changed, or cut anywhere, is refused or the same', async () => {
  const stored = writeSnapshot(await readFabric({ topology: sourceOf('f', textOfSample('ibnetdiscover')) }));
  const whole = await READERS.fabric(stored);
  await holds(fc.tuple(placeIn(stored), fc.nat(255)), async ([place, byte]) => {
    for (const damaged of [stored.subarray(0, place), Buffer.from(stored).fill(byte, place, place + 1)])
      expect([REFUSED, whole]).toContainEqual(await outcomeOf(READERS.fabric(damaged)));
  });
});

test('a damaged hostlist is refused, or has as many hosts as were counted', async () => {
  await holds(mutationsOf('r[1-2]n[08-10,12],login'), async (hostlist) => {
    const hosts = await outcomeOf((async () => expandHostlist(hostlist))());
    return hosts === REFUSED || (hosts.length === countHosts(hostlist) && !/[[\]\s]/.test(hosts.join('')));
  });
});

test.each(['stencil:2x3,periodic,points=9,weights=2:1,bytes=4K', 'alltoall:2x3,along=0+1', 'parallel:tp=2,dp=3'])(
  'a damaged %s is refused, or gives positive bytes',
  async (description) => {
    await holds(mutationsOf(description), async (damaged) => {
      const traffic = await outcomeOf(loadTraffic([damaged], 6));
      return traffic === REFUSED || traffic.bytes.every((bytes) => bytes > 0 && Number.isFinite(bytes));
    });
  },
);

test('hostfiles and costs are read back as they were written', async () => {
  await holds(fc.array(fc.stringMatching(/^[a-z0-9][\w.-]{0,9}$/), { minLength: 1 }), async (hosts) => {
    expect(await READERS.hosts(formatHostfile(hosts))).toEqual(hosts);
  });
  const cost = fc.double({ min: 1e-15, max: 1e15, noNaN: true });
  await holds(fc.dictionary(fc.constantFrom(...Object.keys(DEFAULT_CONSTANTS)), cost), async (costs) => {
    expect(await READERS.costs(formatCosts(costs))).toEqual(costs);
  });
});

test.each(['topology.conf', 'topology.yaml', 'snapshot', 'paths'])('any tree survives %s', async (format) => {
  const names = fc.uniqueArray(fc.stringMatching(/^n?[019]{1,3}$/), { minLength: 1 });
  await holds(
    fc.tuple(names, fc.integer({ min: 1, max: 4 })),
    async ([hosts, leaves]) => {
      const leafOf = Object.fromEntries(hosts.map((host, index) => [host, `s${index % leaves}`]));
      const used = [...new Set(Object.values(leafOf))];
      const lines = used.map((leaf) => `SwitchName=${leaf} Nodes=${hosts.filter((host) => leafOf[host] === leaf)}\n`);
      const fabric = await readFabric({ topology: sourceOf('f', `${lines.join('')}SwitchName=top Switches=${used}`) });
      expect((await READERS.fabric(await exportFabric(fabric, format))).leafOf).toEqual(leafOf);
    },
    40,
  );
});

test('any graph survives METIS, and any table survives CSV in any order of columns', async () => {
  const edges = fc.uniqueArray(fc.tuple(fc.nat(4), fc.integer({ min: 5, max: 9 }), fc.integer({ min: 1 })), {
    minLength: 1,
    selector: ([low, high]) => 10 * low + high,
  });
  const columns = fc.shuffledSubarray([0, 1, 2], { minLength: 3 });
  await holds(fc.tuple(edges, columns, fc.constantFrom(...',;\t')), async ([list, order, delimiter]) => {
    const rows = list.flatMap(([a, b, bytes]) => [
      [a, b, bytes],
      [b, a, bytes],
    ]);
    const pairs = Object.fromEntries(rows.map(([a, b, bytes]) => [`${a}>${b}`, bytes]));
    const vertices = Array.from({ length: 10 }, (_, vertex) =>
      rows.flatMap(([a, b, bytes]) => (a === vertex ? [b + 1, bytes] : [])).join(' '),
    );
    const table = [['Source', 'Target', 'Bytes'], ...rows].map((row) =>
      order.map((column) => row[column]).join(delimiter),
    );
    for (const lines of [[`10 ${list.length} 1`, ...vertices], table])
      expect((await READERS.traffic(lines.join('\n'))).pairs).toEqual(pairs);
  });
});
