import { once } from 'node:events';
import { get } from 'node:http';
import { createInterface } from 'node:readline';
import { json } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { parseAddress } from '../../src/service/address.ts';
import { splace } from '../helpers/index.js';

export const PATIENTLY = { timeout: 60_000 };

/** Runs `fabric serve` until the test ends. */
export async function serve({ topology, routes, more = [] }, listen = '0') {
  const child = splace([
    'fabric',
    'serve',
    '--topology',
    topology,
    '--routes',
    routes,
    '--listen',
    listen,
    '--interval',
    '20',
    ...more,
  ]);
  onTestFinished(async () => {
    child.kill();
    await child;
  });
  const failure = child.then(({ stderr }) => Promise.reject(new Error(stderr)));
  const [address] = await Promise.race([once(createInterface(child.stdout), 'line'), failure]);
  const place = parseAddress(address);
  async function ask(path, options) {
    const target = place.path ? { socketPath: place.path } : place;
    const [response] = await once(get({ ...target, path, agent: false, ...options }), 'response');
    return { status: response.statusCode, ...(await json(response)) };
  }
  return { child, address, place, ask };
}
