import { type Source, toolLinesOf } from '../../input/source.js';
import { excerpt, InputError } from '../../support/errors.js';
import type { Fabric } from '../fabric.js';
import { buildInfiniband, formatGuid, type ListedPort, linkRate } from './infiniband.js';

const NODE = /^(Switch|Ca|Hca|Rt)\s+\d+\s+"\w-([\da-f]+)"(?:\s*#\s*"(.*)")?/i;
const PORT = /^\[(\d+)\](?:\[ext \d+\])?(?:\(([\da-f]+)\))?\s*"\w-([\da-f]+)"\[(\d+)\][^#]*(?:#(.*))?$/i;

/** Reads the usual layout of `ibnetdiscover`: a record for each node, with a line for each cabled port. */
export function readNodeRecords(source: Source): Fabric {
  const ports: ListedPort[] = [];
  let node: { kind: string; guid: string; description: string } | undefined;
  // Attributes, chassis headings and the tool's own error messages stand between the records, and are passed over.
  for (const place of toolLinesOf(source)) {
    const header = NODE.exec(place.text);
    if (header)
      node = { kind: header[1].toLowerCase(), guid: formatGuid(header[2]), description: header[3] ?? header[2] };
    if (!/^\[\d+\]/.test(place.text)) continue;
    const [, port, portGuid, peerGuid, peerPort, comment = ''] = PORT.exec(place.text) ?? [];
    if (port === undefined || node === undefined) {
      throw new InputError(`expected a port below its Switch or Ca line, found ${excerpt(place.text)}`, place);
    }
    const [, lid = 0, lmc = 0] = /^\s*lid\s+(\d+)\s+lmc\s+(\d+)/.exec(comment) ?? [];
    const [, width, speed] = /\s(\d+)x(\w+)[^"]*$/.exec(comment) ?? [];
    const isSwitch = node.kind === 'switch';
    ports.push({
      id: `${node.guid}:${Number(port)}`,
      peer: `${formatGuid(peerGuid)}:${Number(peerPort)}`,
      peerDescription: /"(.*)"/.exec(comment)?.[1] ?? peerGuid,
      isSwitch,
      guid: isSwitch ? node.guid : portGuid && formatGuid(portGuid),
      port: Number(port),
      description: node.kind === 'rt' ? `(router) ${node.description}` : node.description,
      lid: Number(lid),
      lmc: Number(lmc),
      rate: linkRate(width, speed),
      place,
    });
  }
  checkLastPort(ports);
  return buildInfiniband(ports, source.name);
}

/** A port's rate ends its line, so a last line without the rate that the other end states was cut, perhaps in its LID. */
function checkLastPort(ports: ListedPort[]): void {
  const last = ports.at(-1);
  if (last === undefined || last.rate !== undefined) return;
  if (ports.find(({ id }) => id === last.peer)?.rate === undefined) return;
  throw new InputError('the dump is cut short within this line', { ...last.place, hint: 'Take it again.' });
}
