import { once } from 'node:events';
import { existsSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { resolveSettings } from '../../src/cli/settings.ts';
import { isServiceAddress, parseAddress } from '../../src/service/address.ts';
import {
  fileOf,
  fixture,
  folderOf,
  pathOf,
  read,
  SMALL,
  SMALL_FLAGS,
  splace,
  splaceJson,
  tracesIn,
} from '../helpers/index.js';
import { PATIENTLY, serve } from './service.js';

const JOB = ['plan', '-w', 'n[01-16]', '--ntasks-per-node', '4', '--pattern', 'stencil:4x4x4'];
const ROUTE = '/v1/route?from=n01&to=n16';
const socketPath = () => join(folderOf(), 'socket');

test('200 clients at once each get the route that ibtracert traced, while others stall', async () => {
  const [topology, routes, traced] = ['ibnetdiscover.txt.gz', 'opensm-lfts.dump.gz', 'routes.tsv'].map((name) =>
    fixture(`fabric/degraded/${name}`),
  );
  const { ask, place } = await serve({ topology, routes }, socketPath());
  const [silent, halting] = [connect(place), connect(place)];
  halting.write('GET /v1/status HTTP/1.1\r\n');
  const dropped = Promise.all([text(silent), text(halting)]);
  const traces = tracesIn(traced);
  const answers = await Promise.all(traces.map((trace) => ask(`/v1/route?from=${trace.src_lid}&to=${trace.dst_lid}`)));
  expect(answers).toHaveLength(200);
  expect(answers.map(pathOf)).toEqual(traces.map(({ path }) => path));
  expect((await dropped).join()).not.toContain('generation');
});

test('on loopback it gives the hierarchy and the plan of the files, and refuses anything else', async () => {
  const { ask, address, place } = await serve(SMALL);
  expect(place.host).toBe('127.0.0.1');
  expect((await ask('/v1/hierarchy')).hierarchy).toEqual(
    (await splaceJson(['fabric', 'show', ...SMALL_FLAGS])).hierarchy,
  );
  expect(await splaceJson([...JOB, '--topology', address])).toEqual(await splaceJson([...JOB, ...SMALL_FLAGS]));
  expect(await ask('/v1/snapshot', { method: 'PUT' })).toMatchObject({ status: 405 });
  expect(await ask('/routes')).toMatchObject({ status: 404 });
  expect(await ask('/v1/route?from=n01')).toMatchObject({ status: 400 });
  expect(await ask('/v1/route?from=n01&to=n99')).toMatchObject({ status: 400, error: expect.stringContaining('n99') });
  expect(await text(connect(place).end(`GET /${'a'.repeat(9000)} HTTP/1.1\r\n\r\n`))).toMatch(/^HTTP\/1.1 431/);
});

test('it keeps the last good tables until a new dump is whole', async () => {
  const dump = read(SMALL.routes);
  const rerouted = dump.replaceAll('0x0014 006', '0x0014 005');
  const routes = fileOf('dump', dump);
  const { ask } = await serve({ ...SMALL, routes });
  const before = await ask(ROUTE);
  const problem = async () => (await ask('/v1/status')).problem ?? '';
  for (const [length, cause] of [
    [rerouted.indexOf('0x0009'), /should reach LID 22, but it stops at 8/],
    [rerouted.lastIndexOf('Unicast'), /no table for switch/],
    [rerouted.lastIndexOf('0x0016') + '0x0016 00'.length, /should reach LID 22/],
    [0, /found no forwarding table/],
  ]) {
    writeFileSync(routes, rerouted.slice(0, length));
    await expect.poll(problem, PATIENTLY).toMatch(cause);
    expect(await ask(ROUTE)).toEqual(before);
  }
  rmSync(routes);
  await expect.poll(problem, PATIENTLY).toMatch(/cannot read/);
  writeFileSync(routes, rerouted);
  await expect.poll(() => ask('/v1/status'), PATIENTLY).toMatchObject({ generation: 2, problem: null });
  expect([before, await ask(ROUTE)].map(({ hops }) => hops[0].port)).toEqual([6, 5]);
});

test('it takes over a stale socket but not a live one or a file, survives SIGHUP, and cleans up', async () => {
  const path = socketPath();
  const killed = await serve(SMALL, `unix:${path}`);
  await expect(serve(SMALL, path)).rejects.toThrow(/in use/);
  await expect(serve(SMALL, fileOf('precious', 'text'))).rejects.toThrow(/in use/);
  killed.child.kill('SIGKILL');
  await killed.child;
  const { child, ask } = await serve(SMALL, path);
  expect([statSync(path).mode & 0o666, isServiceAddress(path)]).toEqual([0o666, true]);
  child.kill('SIGHUP');
  expect(`${await once(child.stderr, 'data')}`).toContain('read the files again');
  expect(await ask(ROUTE)).toMatchObject({ status: 200, generation: 1 });
  child.kill('SIGTERM');
  expect([(await child).exitCode, existsSync(path)]).toEqual([0, false]);
});

test.each([
  ['is not there', undefined, 'ENOENT'],
  ['never answers', (socket) => socket.resume(), 'no answer in 3 seconds'],
  ['is something else', (socket) => socket.resume().end('HTTP/1.1 200 OK\r\n\r\nhello'), 'is no snapshot'],
  [
    'breaks off',
    (socket) => socket.resume().end('HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\nsplace-fabric 1'),
    'aborted',
  ],
])("a service that %s costs a warning, and Slurm's topology is used", async (_, behave, reason) => {
  const path = socketPath();
  if (behave) {
    const server = createServer(behave).listen(path);
    onTestFinished(() => server.close());
  }
  const slurm = folderOf({ scontrol: `#!/bin/sh\necho SwitchName=told Nodes=n[01-16]` });
  const env = { PATH: `${slurm}:${process.env.PATH}`, SPLACE_TOPOLOGY: `unix:${path}` };
  const { stdout, stderr } = await splace('fabric route n01 n16 --json', { env });
  expect(stderr).toMatch(new RegExp(`route service at unix:${path} is down .*${reason}`));
  expect(JSON.parse(stdout).hops).toMatchObject([{ switch: 'told' }]);
});

test('a plan is made without the service, unless --strict is given', async () => {
  const job = [...JOB, '--topology', `unix:${socketPath()}`];
  expect(await splace(job)).toMatchObject({ exitCode: 0, stderr: expect.stringContaining('is down') });
  expect(await splace([...job, '--strict'])).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/error: .* is down/),
  });
});

test.each(['unix:/run/a.sock', 'http://sm:7431', 'sm.example.org:7431', '[::1]:7431'])(
  '%s in the settings is no path',
  async (address) => {
    const env = { SPLACE_SITE_CONFIG: fileOf('config.yaml', `topology: '${address}'`) };
    expect([(await resolveSettings({}, env)).topology, isServiceAddress(address)]).toEqual([address, true]);
  },
);

test('files are no addresses, and bad addresses are refused', () => {
  expect([SMALL.topology, 'topology.conf', './sm:7431'].filter(isServiceAddress)).toEqual([]);
  for (const bad of ['sm', 'sm:70000', 'https://sm:1', 'unix:'])
    expect(() => parseAddress(bad)).toThrow(/expected unix/);
  expect(() => parseAddress(`unix:/${'a'.repeat(120)}`)).toThrow(/at most 107 bytes/);
});
