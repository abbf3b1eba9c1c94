import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { excerpt, InputError } from '../support/errors.js';

export const DEFAULT_ADDRESS = '127.0.0.1:7431';
const HOST_AND_PORT = /^(?:(?:http|tcp):\/\/)?(?:([\w.-]+)|\[([\da-f:.]+)\]):(\d+)\/?$/i;
/** Linux's limit, beyond which Node would silently use a shorter path. */
const LONGEST_SOCKET_PATH = 107;

export type Address = { path: string } | { host: string; port: number };

/** Whether a topology setting names the route service, by its address or by the path of its socket, and not a file. */
export function isServiceAddress(topology: string): boolean {
  return isWrittenAsAddress(topology) || isSocket(topology);
}

export function isWrittenAsAddress(text: string): boolean {
  return /^(unix:|\w+:\/\/)/.test(text) || HOST_AND_PORT.test(text);
}

export function parseAddress(text: string): Address {
  const [, name, ipv6, port] = HOST_AND_PORT.exec(/^\d+$/.test(text) ? `127.0.0.1:${text}` : text) ?? [];
  if (Number(port) < 2 ** 16 && name !== 'unix') return { host: name ?? ipv6, port: Number(port) };
  const isPath = /^unix:./.test(text) || (!isWrittenAsAddress(text) && (text.includes('/') || isSocket(text)));
  if (!isPath) throw new InputError(`expected unix:PATH or HOST:PORT, found ${excerpt(text)}`);
  const path = resolve(text.replace(/^unix:/, ''));
  if (Buffer.byteLength(path) <= LONGEST_SOCKET_PATH) return { path };
  throw new InputError(`the path of a socket may have at most ${LONGEST_SOCKET_PATH} bytes`, { file: path });
}

export function formatAddress(address: Address): string {
  if ('path' in address) return `unix:${address.path}`;
  return `http://${address.host.includes(':') ? `[${address.host}]` : address.host}:${address.port}`;
}

/** Whether only this machine can reach a bound address. */
export function isLocal(address: Address): boolean {
  return 'path' in address || address.host === '::1' || address.host.startsWith('127.');
}

export function isSocket(path: string): boolean {
  try {
    return statSync(path).isSocket();
  } catch {
    return false;
  }
}
