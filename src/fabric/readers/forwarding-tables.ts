import { dirname } from 'node:path';
import type { Source } from '../../input/source.js';
import { InputError } from '../../support/errors.js';
import { type Fabric, type ForwardingTables, isCabling } from '../fabric.js';
import { islandOfSwitch } from '../islands.js';
import { TableRouter } from '../routing/table-router.js';
import { type DumpedTable, type OwnerCheck, readTableDump } from './table-dump.js';

/** Reads the forwarding tables of a fabric from one file or many, and makes sure that they are this fabric's. */
export function readForwardingTables(sources: Source[], fabric: Fabric): ForwardingTables {
  const file = sources.length === 1 ? sources[0].name : dirname(sources[0].name);
  const hint = `Dump the routes and ${fabric.origin} again, at the same time.`;
  if (!isCabling(fabric)) {
    const cause = `forwarding tables name switches by GUID, and ${fabric.origin} has no GUIDs`;
    throw new InputError(cause, {
      file,
      hint: 'Give the output of ibnetdiscover as --topology, or leave --routes out.',
    });
  }
  const indexOf = new Map(fabric.switches.map(({ guid }, index) => [guid, index]));
  const found = new Map<number, Uint8Array>();
  const checkOwner = ownerCheck(fabric, hint);
  for (const { guid, ports, place } of tablesIn(sources, checkOwner)) {
    const index = indexOf.get(guid);
    if (index === undefined) throw new InputError(`switch ${guid} is not in ${fabric.origin}`, { ...place, hint });
    if (Buffer.compare(found.get(index) ?? ports, ports) !== 0) {
      throw new InputError(`switch ${guid} has a second table that differs from its first`, { ...place, hint });
    }
    found.set(index, ports);
  }
  if (found.size === 0) {
    const expected = "Give OpenSM's opensm-lfts.dump, the output of dump_fts, or a folder with the output of ibroute.";
    throw new InputError('found no forwarding table', { file, hint: expected });
  }
  const ports = fabric.switches.map(({ name, guid }, index) => {
    const table = found.get(index);
    if (table === undefined) throw new InputError(`there is no table for switch ${name} (${guid})`, { file, hint });
    return table;
  });
  return { file, ports, unrouted: findUnroutedHosts(fabric, { file, ports }) };
}

function* tablesIn(sources: Source[], checkOwner: OwnerCheck): Generator<DumpedTable> {
  for (const source of sources) yield* readTableDump(source, checkOwner);
}

function ownerCheck({ adapters, origin }: Fabric, hint: string): OwnerCheck {
  const byLid = new Map(adapters.map((adapter) => [adapter.lid, adapter]));
  return (lid, portGuid, scanner) => {
    const owner = byLid.get(lid);
    if (owner?.portGuid === undefined || owner.portGuid === portGuid) return;
    throw scanner.error(`LID ${lid} belongs to port ${portGuid} here, but to ${owner.description} in ${origin}`, hint);
  };
}

/** Walks every route between hosts, so that a loop or a wrong turn is refused before anything is allocated. */
function findUnroutedHosts(fabric: Fabric, tables: ForwardingTables): string[] {
  const router = new TableRouter(fabric, tables);
  const island = islandOfSwitch(fabric);
  const route = new Int32Array(fabric.switches.length);
  const leaves = [...new Set([...fabric.hosts.values()].map(([first]) => first.switch))];
  const unrouted = new Set<string>();
  for (const [host, [target]] of fabric.hosts) {
    for (const leaf of leaves) {
      if (island[leaf] !== island[target.switch]) continue;
      if (router.tryTrace(leaf, target, route, target.lid ?? 0) < 0) unrouted.add(host);
    }
  }
  return [...unrouted];
}
