// A snapshot beside the raw dumps, and the route service under many clients.
import { once } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { gunzipSync } from 'node:zlib';
import { execa } from 'execa';
import { medianSeconds, SPLACE, scratch, table, timed } from './lib/tools.js';

const RUNS = 7;
const CLIENTS = 200;
const LOAD = `
  const { loadFabric } = await import(${JSON.stringify(resolve('dist/index.js'))});
  const began = performance.now();
  await loadFabric(...process.argv.slice(1));
  console.log(performance.now() - began);`;

const flagsOf = ([topology, routes]) => ['--topology', topology, ...(routes ? ['--routes', routes] : [])];

/** Unpacked, as the tools write them, so that the dumps do not pay for gzip. */
function dumpsOf(name) {
  return ['ibnetdiscover.txt', 'opensm-lfts.dump'].map((file) => {
    const path = join(scratch, `${name}-${file}`);
    writeFileSync(path, gunzipSync(readFileSync(`bench/fabrics/${name}/${file}.gz`)));
    return path;
  });
}

/** Each load is the first of its process, as in a command. The two sides take turns. */
function loadMilliseconds(sides) {
  const load = (files) => Number(timed([process.execPath, '--input-type=module', '-e', LOAD, ...files]).stdout);
  const rounds = Array.from({ length: RUNS }, () => sides.map(load));
  return sides.map((_, side) => rounds.map((round) => round[side]).sort((a, b) => a - b)[RUNS >> 1]);
}

async function secondsForAll(url) {
  const began = performance.now();
  const fetchWhole = async () => {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`${url}: ${await response.text()}`);
    await response.arrayBuffer();
  };
  await Promise.all(Array.from({ length: CLIENTS }, fetchWhole));
  return (performance.now() - began) / 1000;
}

const loadRow = table(
  'Loading a fabric',
  'Fabric',
  'Dumps, KiB',
  'Snapshot, KiB',
  'Dumps, ms',
  'Snapshot, ms',
  'Ratio',
  'Ratio for all of `fabric route`',
);
const snapshots = ['tapered', 'three-level'].map((name) => {
  const snapshot = join(scratch, `${name}.snapshot`);
  const sides = [dumpsOf(name), [snapshot]];
  timed([...SPLACE, 'fabric', 'export', ...flagsOf(sides[0]), '-o', snapshot]);
  const sizes = sides.map((files) => files.reduce((total, file) => total + statSync(file).size / 1024, 0).toFixed(0));
  const [raw, saved] = loadMilliseconds(sides);
  const { hosts } = JSON.parse(timed([...SPLACE, 'fabric', 'show', '--json', '--topology', snapshot]).stdout);
  const ends = [hosts[0], hosts.at(-1)];
  const whole = sides.map((files) => medianSeconds(RUNS, [...SPLACE, 'fabric', 'route', ...ends, ...flagsOf(files)]));
  loadRow(name, ...sizes, raw, saved, raw / saved, whole[0] / whole[1]);
  return { name, snapshot, ends };
});

const serveRow = table(`Seconds to answer ${CLIENTS} clients at once`, 'Fabric', 'Route', 'Hierarchy', 'Snapshot');
for (const { name, snapshot, ends } of snapshots) {
  const service = execa(SPLACE[0], [SPLACE[1], 'fabric', 'serve', '--topology', snapshot, '--listen', '0']);
  try {
    const [address] = await once(createInterface(service.stdout), 'line');
    const seconds = [];
    for (const query of [`route?from=${ends[0]}&to=${ends[1]}`, 'hierarchy', 'snapshot']) {
      seconds.push(await secondsForAll(`${address}/v1/${query}`));
    }
    serveRow(name, ...seconds);
  } finally {
    service.kill();
    await service;
  }
}
