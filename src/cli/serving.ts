import { execa } from 'execa';
import { type Address, formatAddress, isLocal } from '../service/address.js';
import { type FabricFiles, LiveFabric } from '../service/live-fabric.js';
import { startServer } from '../service/server.js';
import { SplaceError } from '../support/errors.js';
import { createNotices } from '../support/notices.js';
import { splaceCommand } from '../support/package-path.js';

const LONGEST_RELOAD_MILLISECONDS = 600_000;

interface ServeOptions {
  address: Address;
  interval: number;
  log(message: string): void;
  announce(address: string): void;
}

/** Runs the route service. SIGHUP reloads it, and SIGINT and SIGTERM are its usual end. */
export async function serveUntilStopped(
  files: FabricFiles,
  { address, interval, log, announce }: ServeOptions,
): Promise<void> {
  const stop = new AbortController();
  const live = await LiveFabric.load(files, createNotices(log));
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort());
  process.on('SIGHUP', () => live.distrust());
  const server = await startServer(live, address, log);
  try {
    if (!isLocal(server.address)) log('anybody who can reach this address can read the layout of the fabric');
    announce(formatAddress(server.address));
    await live.follow(() => exportSnapshot(files, stop.signal), interval, stop.signal);
  } finally {
    await server.close();
  }
}

/** The dump of a large fabric takes seconds to parse, so another process does that while this one goes on answering. */
async function exportSnapshot(
  { topology, routes, routing, topologyName }: FabricFiles,
  cancelSignal: AbortSignal,
): Promise<Buffer> {
  const flags = Object.entries({
    format: 'snapshot',
    topology,
    routes,
    routing,
    'topology-name': topologyName,
  }).flatMap(([name, value]) => (value === undefined ? [] : `--${name}=${value}`));
  const [node, ...words] = splaceCommand();
  const result = await execa(node, [...words, 'fabric', 'export', '--quiet', ...flags], {
    encoding: 'buffer',
    stripFinalNewline: false,
    stdin: 'ignore',
    reject: false,
    timeout: LONGEST_RELOAD_MILLISECONDS,
    cancelSignal,
  });
  if (!result.failed) return Buffer.from(result.stdout);
  const cause = /^splace: error: (.*)/m.exec(Buffer.from(result.stderr ?? []).toString())?.[1];
  throw new SplaceError(cause ?? `${result.shortMessage}`);
}
