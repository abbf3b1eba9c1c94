import { type Source, toolLinesOf } from '../../input/source.js';
import { excerpt, InputError } from '../../support/errors.js';
import type { Fabric } from '../fabric.js';
import { buildInfiniband, formatGuid, type ListedPort, linkRate } from './infiniband.js';

const END = String.raw`(SW|CA|RT)\s+(\d+)\s+(\d+)\s+0x([\da-fA-F]+)`;
const CABLED = new RegExp(String.raw`^${END}\s+(\S+)\s+(\S+)\s+-\s+${END}\s+\(\s*'(.*?)'\s+-\s+'(.*)'\s*\)`);
const UNCABLED = new RegExp(String.raw`^${END}\s[^']*'.*'(\s+#.*)?$`);

/** Reads `ibnetdiscover -p`, which has a line for each port. It does not show LMC, so only base LIDs are known. */
export function readPortList(source: Source): Fabric {
  const ports: ListedPort[] = [];
  for (const place of toolLinesOf(source)) {
    if (!/^(SW|CA|RT)\s+\d/.test(place.text)) continue;
    const match = CABLED.exec(place.text);
    if (match === null) {
      if (UNCABLED.test(place.text)) continue;
      throw new InputError(`expected a port and its peer, found ${excerpt(place.text)}`, place);
    }
    const [, kind, lid, port, guid, width, speed, , , peerPort, peerGuid, description, peerDescription] = match;
    ports.push({
      id: `${formatGuid(guid)}:${Number(port)}`,
      peer: `${formatGuid(peerGuid)}:${Number(peerPort)}`,
      peerDescription,
      isSwitch: kind === 'SW',
      guid: formatGuid(guid),
      port: Number(port),
      description: kind === 'RT' ? `(router) ${description}` : description,
      lid: Number(lid),
      lmc: 0,
      rate: linkRate(width.replace(/x$/i, ''), speed),
      place,
    });
  }
  return buildInfiniband(ports, source.name);
}
