import { FabricBuilder } from '../../src/fabric/fabric.ts';
import { expandHostlist } from '../../src/input/hostlist.ts';

/** A fabric as ibnetdiscover would find it. `hosts` has a hostlist for some switches, and a cable is `[a, b, rate]`. */
export function cabled(hosts, cables, hostRates = {}) {
  const builder = new FabricBuilder();
  const names = [...new Set([...Object.keys(hosts), ...cables.flatMap((cable) => cable.slice(0, 2))])];
  for (const [index, name] of names.entries())
    builder.addSwitch({ name, guid: `0x${`${index + 1}`.padStart(16, '0')}` });
  for (const [name, list] of Object.entries(hosts)) {
    builder.connectHosts(expandHostlist(list), names.indexOf(name), hostRates[name] ?? 200);
  }
  for (const [a, b, rate = 200] of cables) {
    builder.connectSwitches({ switch: names.indexOf(a) }, { switch: names.indexOf(b) }, rate);
  }
  return builder.build('cabling');
}

export const eachToEach = (lower, upper, rate) =>
  expandHostlist(lower).flatMap((a) => expandHostlist(upper).map((b) => [a, b, rate]));
