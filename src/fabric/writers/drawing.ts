import { MultiUndirectedGraph } from 'graphology';
import { ADAPTER, type Fabric } from '../fabric.js';
import { tiersOf } from '../tiers.js';

export type DrawnNode = { label: string; kind: 'switch' | 'host' | 'adapter'; level: number; guid?: string };
export type DrawnCable = { sourcePort?: number; targetPort: number; rate?: number };

/** A node for each switch, host and nameless adapter, and an edge for each cable. Names are only labels, never keys. */
export function drawFabric(fabric: Fabric): MultiUndirectedGraph<DrawnNode, DrawnCable> {
  const { switches, adapters, links } = fabric;
  const graph = new MultiUndirectedGraph<DrawnNode, DrawnCable>();
  for (const [index, { level }] of tiersOf(fabric).entries()) {
    graph.addNode(`s${index}`, {
      label: legible(switches[index].name),
      kind: 'switch',
      level,
      guid: switches[index].guid,
    });
  }
  const keyOfHost = new Map([...fabric.hosts.keys()].map((host, index) => [host, `h${index}`]));
  for (const [label, key] of keyOfHost) graph.addNode(key, { label, kind: 'host', level: -1 });
  for (const [index, { host, description, portGuid, uplink }] of adapters.entries()) {
    const key =
      keyOfHost.get(host ?? '') ??
      graph.addNode(`a${index}`, { label: legible(description), kind: 'adapter', level: -1, guid: portGuid });
    const { from, port, rate } = links[uplink ^ 1];
    graph.addEdgeWithKey(`c${uplink / 2}`, key, `s${from}`, { targetPort: port, rate });
  }
  for (const [index, { from, to, port, rate }] of links.entries()) {
    if (index % 2 === 1 || from === ADAPTER) continue;
    graph.addEdgeWithKey(`c${index / 2}`, `s${from}`, `s${to}`, {
      sourcePort: port,
      targetPort: links[index + 1].port,
      rate,
    });
  }
  return graph;
}

/** XML cannot hold these characters even when they are escaped. */
function legible(name: string): string {
  return name.replace(/[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu, '\ufffd');
}
