import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { type AddressInfo, connect, type Server } from 'node:net';
import { reasonOf, SplaceError } from '../support/errors.js';
import { type Address, formatAddress, isSocket } from './address.js';

/** Binds a server so that every user may connect, and returns the address that it got. */
export async function listen(server: Server, address: Address, backlog: number): Promise<Address> {
  try {
    if ('path' in address && (await isAbandoned(address.path))) rmSync(address.path);
    await once(
      server.listen({ ...address, backlog, readableAll: 'path' in address, writableAll: 'path' in address }),
      'listening',
    );
  } catch (error) {
    const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw new SplaceError(`cannot listen on ${formatAddress(address)}: ${isTaken ? 'it is in use' : reasonOf(error)}`, {
      hint: isTaken
        ? 'Stop what uses it, or give another --listen.'
        : 'A socket needs a folder that exists and can be written to.',
    });
  }
  if ('path' in address) return address;
  const { address: host, port } = server.address() as AddressInfo;
  return { host, port };
}

/** A service that was killed leaves its socket behind, and that refuses connections. */
async function isAbandoned(path: string): Promise<boolean> {
  if (!isSocket(path)) return false;
  const probe = connect(path);
  try {
    await once(probe, 'connect');
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ECONNREFUSED';
  } finally {
    probe.destroy();
  }
}
