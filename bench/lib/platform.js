import { findRoute } from '../../dist/index.js';
import { writeScratch } from './tools.js';

/** A SimGrid platform with a link for each direction of each cable, and the routes of the forwarding tables. */
export function writePlatform({ fabric, hosts, perNode }) {
  const links = new Map();
  const use = (id, gigabytes, latency = '0.3us') => {
    links.set(id, `<link id="${id}" bandwidth="${gigabytes}GBps" latency="${latency}"/>`);
    return `<link_ctn id="${id}"/>`;
  };
  const fromLeaf = new Map();
  const pathOf = (source, target) => {
    // Without a link of its own, traffic within a node would be charged at the speed of the network.
    if (source === target) return use(`${source}-memory`, 100, '0.2us');
    const [adapter] = fabric.hosts.get(source);
    const key = `${adapter.switch} ${target}`;
    if (!fromLeaf.has(key)) {
      fromLeaf.set(
        key,
        findRoute(fabric, source, target)
          .hops.map(({ guid, port, rate }) => use(`${guid}-${port}`, rate / 8))
          .join(''),
      );
    }
    return use(`${source}-up`, fabric.links[adapter.uplink].rate / 8) + fromLeaf.get(key);
  };
  const routes = hosts.flatMap((source) =>
    hosts.map((target) => `<route src="${source}" dst="${target}" symmetrical="NO">${pathOf(source, target)}</route>`),
  );
  return writeScratch('platform.xml', [
    "<?xml version='1.0'?>",
    '<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">',
    '<platform version="4.1"><zone id="fabric" routing="Full">',
    ...hosts.map((host) => `<host id="${host}" speed="1Gf" core="${perNode}"/>`),
    ...links.values(),
    routes.join('\n'),
    '</zone></platform>',
  ]);
}
