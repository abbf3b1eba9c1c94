// The route service of Subramoni (2013): it gives unprivileged users the routes that only the subnet manager knows.
// The thesis has an OpenSM plugin and a protocol of its own; we follow OpenSM's dump, and speak HTTP.
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import { reasonOf } from '../support/errors.js';
import type { Address } from './address.js';
import { listen } from './listen.js';
import type { LiveFabric } from './live-fabric.js';
import { type Answer, answer } from './queries.js';

const MOST_CLIENTS = 2048;
const MOST_REQUEST_BYTES = 8192;
const MILLISECONDS = { toAsk: 5000, toFinish: 30_000, atShutdown: 1000 };

export interface RunningServer {
  /** As it was bound, so with the port that was taken for port 0. */
  address: Address;
  close(): Promise<void>;
}

export async function startServer(
  live: LiveFabric,
  address: Address,
  log: (message: string) => void,
): Promise<RunningServer> {
  const server = createServer({
    maxHeaderSize: MOST_REQUEST_BYTES,
    headersTimeout: MILLISECONDS.toAsk,
    requestTimeout: MILLISECONDS.toAsk,
    connectionsCheckingInterval: 500,
  });
  server.maxConnections = MOST_CLIENTS;
  server.maxRequestsPerSocket = 1;
  server.timeout = MILLISECONDS.toAsk;
  server.on('connection', (socket) => {
    const deadline = setTimeout(() => socket.destroy(), MILLISECONDS.toFinish);
    socket.once('close', () => clearTimeout(deadline));
  });
  server.on('request', ({ method, url = '' }, response) => {
    try {
      send(response, answer(live, method, url));
    } catch (error) {
      log(`cannot answer ${url}: ${reasonOf(error)}`);
      send(response, { status: 500, body: { error: 'the service failed; its log says why' } });
    }
  });
  const bound = await listen(server, address, MOST_CLIENTS);
  server.on('error', (error) => log(`cannot accept a client: ${reasonOf(error)}`));
  return {
    address: bound,
    async close() {
      setTimeout(() => server.closeAllConnections(), MILLISECONDS.atShutdown).unref();
      await once(server.close(), 'close');
    },
  };
}

function send(response: ServerResponse, { status, body }: Answer): void {
  const bytes = Buffer.isBuffer(body) ? body : Buffer.from(`${JSON.stringify(body)}\n`);
  response.writeHead(status, {
    'Content-Type': bytes === body ? 'application/octet-stream' : 'application/json',
    'Content-Length': bytes.length,
    Allow: 'GET, HEAD',
    Connection: 'close',
  });
  response.end(bytes);
}
