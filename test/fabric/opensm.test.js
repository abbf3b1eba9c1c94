import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { loadFabric } from '../../src/fabric/read-fabric.ts';
import { watch } from '../helpers/cluster.js';
import { describeWith, fixture, folderOf, pathOf, splaceJson } from '../helpers/index.js';
import { PATIENTLY, serve } from './service.js';

/** Runs a daemon until the test ends. */
function start(options, command, ...args) {
  const child = execa(command, args, { ...options, reject: false, killSignal: 'SIGKILL' });
  onTestFinished(async () => {
    child.kill();
    await child;
  });
  return child;
}

/** ibtracert prints the port that leaves a switch at the start of the next line. */
function pathTraced(text) {
  const steps = [...text.matchAll(/^\[(\d+)\] -> .*?\{(0x\w+)\}/gm)];
  return steps
    .slice(1)
    .map(([, port], index) => `${steps[index][2]}:${port}`)
    .join(',');
}

describeWith('opensm')('under OpenSM on ibsim', () => {
  test('the service follows the routes when a cable is cut', async () => {
    const cwd = folderOf();
    const options = { cwd, env: { IBSIM_SOCKNAME: `splace${process.pid}`, OSM_CACHE_DIR: cwd, OSM_TMP_DIR: cwd } };
    const run = async (...command) => (await execa('ibsim-run', command, options)).stdout;
    const [topology, routes] = ['cabling.txt', 'opensm-lfts.dump'].map((name) => join(cwd, name));

    const simulator = start(options, 'ibsim', '-s', fixture('fabric/irregular/ibsim.net'));
    await watch(simulator.stdout)(/sim>/);
    start(
      options,
      'ibsim-run',
      'opensm',
      '-e',
      '-s',
      '1',
      '-D',
      '0x43',
      '-f',
      join(cwd, 'log'),
      '--dump_files_dir',
      cwd,
    );
    const discover = async () => {
      writeFileSync(topology, await run('ibnetdiscover'));
      return (await loadFabric(topology, routes)).tables.unrouted;
    };
    await expect.poll(discover, PATIENTLY).toEqual([]);

    const { ask, address } = await serve({ topology, routes });
    const lids = (await loadFabric(topology)).adapters.map(({ lid }) => `${lid}`).slice(0, 6);
    const pairs = lids.flatMap((from) => lids.filter((to) => to !== from).map((to) => [from, to]));
    async function compareWithTraces() {
      for (const [from, to] of pairs) {
        expect(pathOf(await ask(`/v1/route?from=${from}&to=${to}`))).toBe(
          pathTraced(await run('ibtracert', '-n', from, to)),
        );
      }
    }
    await compareWithTraces();

    const firstHop = async () => (await splaceJson(['fabric', 'route', 'b1', 'a1', '--topology', address])).hops[0];
    const { guid, port } = await firstHop();
    simulator.stdin.write(`Unlink "S-${guid.slice(2)}"[${port}]\n`);
    await expect.poll(async () => (await ask('/v1/status')).generation, PATIENTLY).toBe(2);
    expect((await firstHop()).port).not.toBe(port);
    await compareWithTraces();
  });
});
