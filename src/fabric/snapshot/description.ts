// The JSON part of a snapshot. It is checked by hand, since loading zod would take longer than reading a snapshot.

import { isHostName } from '../../input/hostlist.js';
import { checkNesting } from '../../input/json.js';
import type { Adapter, Fabric, Switch, SwitchPort } from '../fabric.js';
import { damaged } from './envelope.js';
import { hasShape } from './shape-check.js';

type AdapterEnd = Omit<Adapter, 'switch' | 'uplink'>;
export type Cable = { near: SwitchPort; rate?: number } & ({ far: SwitchPort } | { adapter: AdapterEnd });

/** What a file states of a fabric, beyond its switches and cables. */
export type Stated = Pick<Fabric, 'blocks' | 'flat' | 'shape' | 'adaptive' | 'domains'>;

export interface Description extends Stated, Pick<Fabric, 'switches'> {
  /** In the order of the fabric's links, on which a plan depends. */
  cables: Cable[];
  /** The length of each switch's table. */
  tableLengths?: number[];
  unrouted?: string[];
}

const LIDS = 0xc000;
const GUID = /^0x[\da-f]{16}$/;

export function parseDescription(bytes: Buffer, file: string): Description {
  const description = parseObject(bytes, file);
  const { switches, cables, tableLengths, unrouted, blocks, flat, shape, adaptive, domains } = description;
  const ports = tableLengths ? 256 : 2 ** 31;
  const checks: Record<keyof Description, () => boolean> = {
    switches: () => switches.every((entry) => isSwitch(entry, switches.length)),
    cables: () => cables.every((cable) => isCable(cable, switches.length, ports)),
    tableLengths: () =>
      tableLengths === undefined ||
      (tableLengths.length === switches.length && tableLengths.every((length) => isBelow(length, LIDS + 1))),
    unrouted: () => unrouted === undefined || unrouted.every(isHost),
    blocks: () =>
      blocks === undefined ||
      (blocks.names.every((name) => typeof name === 'string') && blocks.sizes.every((size) => isBelow(size, 2 ** 31))),
    flat: () => flat === undefined || typeof flat === 'boolean',
    shape: () => shape === undefined || hasShape(shape, switches, cables.flatMap(switchesJoinedBy)),
    adaptive: () => adaptive === undefined || typeof adaptive === 'boolean',
    domains: () => domains === undefined || domains.every((hosts) => hosts.every(isHost)),
  };
  for (const [key, check] of Object.entries(checks)) {
    if (!passes(check)) throw damaged(file, `its entry "${key}" is not valid`);
  }
  return description;
}

function parseObject(bytes: Buffer, file: string): Description {
  try {
    const text = bytes.toString();
    checkNesting(text);
    return Object(JSON.parse(text));
  } catch {
    throw damaged(file, 'its description is not JSON');
  }
}

/** A check throws where a list or an object is missing. */
function passes(check: () => boolean): boolean {
  try {
    return check();
  } catch {
    return false;
  }
}

function isSwitch({ name, guid, level }: Switch, switches: number): boolean {
  return typeof name === 'string' && isGuidOrUnset(guid) && (level === undefined || isBelow(level, switches));
}

function isCable(cable: Cable, switches: number, ports: number): boolean {
  return (
    isEnd(cable.near, switches, ports) &&
    ('far' in cable ? isEnd(cable.far, switches, ports) : isAdapter(cable.adapter)) &&
    (cable.rate === undefined || (Number.isFinite(cable.rate) && cable.rate > 0))
  );
}

function switchesJoinedBy(cable: Cable): number[][] {
  return 'far' in cable ? [[cable.near.switch, cable.far.switch]] : [];
}

function isEnd(end: SwitchPort, switches: number, ports: number): boolean {
  return isBelow(end.switch, switches) && isBelow(end.port, ports);
}

function isAdapter({ description, host, portGuid, lid = 0, lmc }: AdapterEnd): boolean {
  const isNamed = typeof description === 'string' && (host === undefined || isHost(host));
  return isNamed && isGuidOrUnset(portGuid) && isBelow(lid, 2 ** 16) && isBelow(lmc, 8);
}

function isHost(value: unknown): boolean {
  return typeof value === 'string' && isHostName(value);
}

function isGuidOrUnset(value: unknown): boolean {
  return value === undefined || (typeof value === 'string' && GUID.test(value));
}

function isBelow(value: unknown, limit: number): boolean {
  return typeof value === 'number' && Number.isInteger(value) && value >= 0 && value < limit;
}
