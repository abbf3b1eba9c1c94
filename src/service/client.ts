import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { isSnapshot } from '../fabric/snapshot/envelope.js';
import type { Source } from '../input/source.js';
import { reasonOf, SplaceError } from '../support/errors.js';
import { parseAddress } from './address.js';

const PATIENCE_SECONDS = 3;
const MOST_BYTES = 2 ** 28;

export class ServiceDownError extends SplaceError {}

/** The fabric that the route service at this address has now. */
export async function fetchSnapshot(address: string): Promise<Source> {
  const parsed = parseAddress(address);
  const place = 'path' in parsed ? { socketPath: parsed.path } : parsed;
  const signal = AbortSignal.timeout(PATIENCE_SECONDS * 1000);
  try {
    const request = get({ ...place, path: '/v1/snapshot', agent: false, signal });
    // Once the answer has begun, a failure is reported by its stream as well.
    request.on('error', () => {});
    const [response] = await once(request, 'response');
    return { name: address, stored: await receive(response) };
  } catch (error) {
    const reason = signal.aborted ? `no answer in ${PATIENCE_SECONDS} seconds` : reasonOf(error);
    throw new ServiceDownError(`the route service at ${address} is down (${reason})`);
  }
}

async function receive(response: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MOST_BYTES) throw new Error('its answer is too long');
    chunks.push(chunk);
  }
  const body = Buffer.concat(chunks);
  if (response.statusCode === 200 && isSnapshot(body)) return body;
  throw new Error(`its answer, of status ${response.statusCode}, is no snapshot`);
}
