import { expect, test } from 'vitest';
import { hostsOf } from '../../src/plan/plan.ts';
import { hostsReported } from '../helpers/cluster.js';
import { fileOf, read, SMALL, SMALL_FLAGS, splace, splaceJson } from '../helpers/index.js';

test('fabric show lists hosts and switches', async () => {
  const { hosts, switches } = await splaceJson(['fabric', 'show', ...SMALL_FLAGS]);
  expect([hosts.length, hosts[0], switches.sort()]).toEqual([
    16,
    'n01',
    ['leaf01', 'leaf02', 'leaf03', 'leaf04', 'spine01', 'spine02'],
  ]);
  expect((await splace(['fabric', 'show', ...SMALL_FLAGS])).stdout).toMatch(/^ {2}n\[13-16\]: 4 hosts on one switch$/m);
});

test('fabric route gives GUIDs and ports, and says when it is only a model', async () => {
  expect((await splaceJson(['fabric', 'route', 'n01', 'n02', ...SMALL_FLAGS])).hops).toMatchObject([
    { guid: '0x0c42a1030044cb60', port: 2 },
  ]);
  expect((await splace(['fabric', 'route', 'n01', 'n16', '--topology', SMALL.topology])).stdout).toMatch(
    /modelled: one of 2 shortest paths/,
  );
  expect(await splace(['fabric', 'route', 'n01', 'n99', ...SMALL_FLAGS])).toMatchObject({ exitCode: 2 });
});

test('names from a file cannot steer the terminal', async () => {
  const topology = fileOf('dump', read(SMALL.topology).replaceAll('leaf01', 'leaf\x1b[2J\x1bc\x9b2J'));
  const { stdout } = await splace(['fabric', 'route', 'n01', 'n02', '--topology', topology]);
  // The first code is of the kind that a pasted terminal brings, and is dropped on reading.
  expect(stdout).toContain('\nleaf\\x1bc\\x9b2J ');
});

test("the local launcher starts each rank with Slurm's variables and returns the highest code", async () => {
  const job = ['-N', '4', '--pattern', 'stencil:4x4', ...SMALL_FLAGS];
  const script = 'echo "$SLURM_PROCID $SLURMD_NODENAME"; exit $SLURM_LOCALID';
  const { stdout, exitCode } = await splace(['run', '--launcher', 'local', ...job, 'sh', '-c', script]);
  expect([hostsReported(stdout), exitCode]).toEqual([hostsOf(await splaceJson(['plan', ...job])), 3]);
});

test('the local launcher gives stdin to rank 0, and names the options that it cannot honour', async () => {
  expect(await splace('run --launcher local -n 3 --time 5 cat', { input: 'once' })).toMatchObject({
    stdout: 'once',
    stderr: expect.stringContaining('has no --time'),
  });
});

test('select counts a host with two names once, and names running hosts that it does not know', async () => {
  const words = ['select', ...SMALL_FLAGS, '-N2', '--available', 'n01,n01.example.org,n05', '--running', 'x[1-2]'];
  expect(await splace(words)).toMatchObject({ stdout: 'n[01,05]', stderr: expect.stringContaining('not have x[1-2]') });
});

test('costs of a later version are refused', async () => {
  const costs = fileOf('costs', JSON.stringify({ format: 'splace-costs', version: 2, constants: {} }));
  expect(await splace(`schedule --collective bcast -N2 --costs ${costs}`)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/has version 2.*\n {2}Upgrade/),
  });
});
