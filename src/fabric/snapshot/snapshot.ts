import type { Source } from '../../input/source.js';
import { sum } from '../../support/arrays.js';
import { type Fabric, FabricBuilder, type ForwardingTables, type SwitchPort } from '../fabric.js';
import { type Cable, type Description, parseDescription, type Stated } from './description.js';
import { damaged, openSnapshot, sealSnapshot } from './envelope.js';

/** The whole fabric with its tables. The same fabric always gives the same bytes, so cached plans stay valid. */
export function writeSnapshot(fabric: Fabric): Buffer {
  const { switches, adapters, links, tables } = fabric;
  const adapterAt = new Map(adapters.map((adapter) => [adapter.uplink, adapter]));
  const endOf = (link: number): SwitchPort => ({ switch: links[link].from, port: links[link].port });
  const cables = Array.from({ length: links.length / 2 }, (_, cable): Cable => {
    const { rate } = links[2 * cable];
    const adapter = adapterAt.get(2 * cable);
    if (adapter === undefined) return { near: endOf(2 * cable), far: endOf(2 * cable + 1), rate };
    const { description, host, portGuid, lid, lmc } = adapter;
    return { near: endOf(2 * cable + 1), adapter: { description, host, portGuid, lid, lmc }, rate };
  });
  const description: Description = {
    switches,
    cables,
    tableLengths: tables?.ports.map(({ length }) => length),
    unrouted: tables?.unrouted,
    ...statedOf(fabric),
  };
  return sealSnapshot({
    description: Buffer.from(JSON.stringify(description)),
    tables: Buffer.concat(tables?.ports ?? []),
  });
}

export function readSnapshot(source: Source): Fabric {
  const parts = openSnapshot(source);
  const description = parseDescription(parts.description, source.name);
  const builder = new FabricBuilder();
  for (const entry of description.switches) builder.addSwitch(entry);
  for (const cable of description.cables) {
    if ('far' in cable) builder.connectSwitches(cable.near, cable.far, cable.rate);
    else builder.connectAdapter(cable.adapter, cable.near, cable.rate);
  }
  const tables = splitTables(parts.tables, description, source.name);
  return { ...builder.build(source.name), ...statedOf(description), tables };
}

function statedOf({ blocks, flat, shape, adaptive, domains }: Stated): Stated {
  return { blocks, flat, shape, adaptive, domains };
}

function splitTables(
  bytes: Buffer,
  { tableLengths, unrouted }: Description,
  file: string,
): ForwardingTables | undefined {
  const size = sum(tableLengths ?? []);
  if (size !== bytes.length) throw damaged(file, `expected ${size} bytes of tables, found ${bytes.length}`);
  if (!tableLengths) return undefined;
  let end = bytes.byteOffset;
  const ports = tableLengths.map((length) => {
    end += length;
    return new Uint8Array(bytes.buffer, end - length, length);
  });
  // Planning tells a gap in the routes from one in the cabling by the file that an error names.
  return { file: `${file} (routes)`, ports, unrouted: unrouted ?? [] };
}
