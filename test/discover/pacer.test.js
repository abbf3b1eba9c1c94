import { expect, test } from 'vitest';
import { inferFabric } from '../../src/discover/infer/infer.ts';
import { isWorthKeeping, measurementOf } from '../../src/discover/measure/measurement.ts';
import { Pacer } from '../../src/discover/measure/pacer.ts';
import { describeMeasurement } from '../../src/discover/measure/wording.ts';
import { writePaths } from '../../src/fabric/paths/write-paths.ts';
import { fabricOf } from '../helpers/index.js';
import { simulate } from './simulated-network.js';

const WINDOW = 4;

/** Measures through a stand-in for the prober, which has a clock of its own, and in which small messages are slow. */
async function measure({ bounds, latency = 2e-5, ...options }) {
  const { size, timer, leaves } = simulate({ sizes: [4, 4, 4, 1], uplink: 1, noise: 0, stalls: 0, ...options });
  const sent = Array(size).fill(0);
  let clock = 0;
  const run = async ({ flows, seconds, messageBytes, mostMessages }) => {
    clock += seconds;
    return (await timer(flows)).map(({ source, rate: fair }) => {
      const rate = Math.min(fair, (WINDOW * messageBytes) / latency);
      const bytes = messageBytes * Math.min(mostMessages, Math.ceil((rate * seconds) / messageBytes));
      sent[source] += bytes;
      return { rate, bytes };
    });
  };
  const pacer = new Pacer(size, run, { seconds: 90, bytes: 2 ** 37, ...bounds }, () => clock);
  await pacer.calibrate();
  const hosts = sent.map((_, node) => `n${node}`);
  const measurement = measurementOf(await inferFabric(size, pacer.time), hosts, pacer.spent);
  return { measurement, sent, clock, leaves };
}

test.each([0.005, 1, 100, 800])('rounds fit a link of %s Gb/s, within the usual bounds', async (gigabits) => {
  const { measurement, sent } = await measure({ linkRate: (gigabits * 1e9) / 8 });
  expect(measurement).toMatchObject({ linkRate: gigabits, bytes: sent.reduce((a, b) => a + b) });
  expect(measurement.leaves.map(({ hosts, uplinkRate }) => [hosts.length, uplinkRate])).toEqual(
    Array(3).fill([4, gigabits]),
  );
  expect(measurement.stoppedBy).toBeUndefined();
  expect(isWorthKeeping(measurement)).toBe(true);
});

test.each([
  ['seconds', 0.6, '--max-time'],
  ['bytes', 2 ** 28, '--max-bytes'],
])('it keeps to the bound on %s, says so, and keeps no guess', async (bound, most, flag) => {
  const { measurement, sent, clock } = await measure({ linkRate: 5e9, bounds: { [bound]: most } });
  expect({ seconds: clock, bytes: Math.max(...sent) }[bound]).toBeLessThanOrEqual(most);
  expect(describeMeasurement(measurement).at(-1)).toBe(`It stopped at ${flag}, and this is what it had by then.`);
  expect(isWorthKeeping(measurement)).toBe(false);
});

test('a prober that never answers ends the measuring at the bound on time', async () => {
  const pacer = new Pacer(
    4,
    () => new Promise(() => {}),
    { seconds: 0.06, bytes: 2 ** 30 },
    () => 0,
  );
  expect(await pacer.time([{ source: 0, target: 1 }])).toBeUndefined();
  expect(pacer.spent.stoppedBy).toBe('seconds');
});

test('the file that it writes is a topology with the leaves that were found', async () => {
  const { measurement, leaves } = await measure({ linkRate: 12.5e9 });
  const summary = describeMeasurement(measurement);
  expect(summary.slice(0, 6)).toEqual([
    expect.stringMatching(/^Leaf +Nodes +Uplink +Taper$/),
    ...Array(3).fill(expect.stringMatching(/^leaf\d +n\[\S+ +100 Gb\/s +4.0:1$/)),
    `No leaf was found for n${leaves[3]}, so each is given its own.`,
    "A node's link carries 100 Gb/s.",
  ]);
  const fabric = await fabricOf(writePaths(measurement.paths, summary));
  expect([fabric.hosts.size, fabric.switches.length]).toEqual([13, 5]);
});

test('without a taper it says so, and the file is flat', async () => {
  const { measurement } = await measure({ uplink: 4 });
  expect(describeMeasurement(measurement)[0]).toMatch(/^Flat: there is no taper/);
  expect((await fabricOf(writePaths(measurement.paths))).flat).toBe(true);
  expect(isWorthKeeping(measurement)).toBe(true);
});
