// Adaptive routes on a dragonfly, as fixed shares. Part of the traffic between two groups goes by
// their own cables, and the rest round by a third group. The same holds for two switches of one group.
import { ADAPTER, type Fabric } from '../fabric.js';
import type { Dragonfly } from '../shape.js';
import type { Carry, RouteModel } from './route-model.js';

export class DragonflyRoutes implements RouteModel {
  /** The link from each switch with hosts to its gateway, and from each gateway to the top. */
  private readonly up: Int32Array;
  private readonly above: Int32Array;
  /** The links between switches of one group, and between gateways. */
  private readonly across: Map<number, number>[];
  private readonly localDetour: number;
  private readonly globalDetour: number;
  private destination = 0;

  constructor({ switches, links, adaptive = true }: Fabric, { groups, switchesInGroup }: Dragonfly) {
    this.up = new Int32Array(switches.length);
    this.above = new Int32Array(switches.length);
    this.across = switches.map(() => new Map());
    for (const [link, { from, to }] of links.entries()) {
      if (from === ADAPTER || to === ADAPTER) continue;
      const rise = (switches[to].level ?? 0) - (switches[from].level ?? 0);
      if (rise === 0) this.across[from].set(to, link);
      if (rise <= 0) continue;
      this.up[from] = link;
      this.above[from] = to;
    }
    this.localDetour = adaptive ? detourShare(switchesInGroup) : 0;
    this.globalDetour = adaptive ? detourShare(groups) : 0;
  }

  aimAt(destination: number): void {
    this.destination = destination;
  }

  hopsFrom(source: number): number {
    const { above, destination } = this;
    return source === destination ? 0 : above[source] === above[destination] ? 1 : 3;
  }

  spread(source: number, carry: Carry): void {
    this.route(source, this.localDetour, this.globalDetour, carry);
  }

  firstPath(source: number): { links: number[]; paths: number } {
    const links: number[] = [];
    this.route(source, 0, 0, (link) => links.push(link));
    return { links, paths: 1 };
  }

  private route(source: number, localDetour: number, globalDetour: number, carry: Carry): void {
    const { up, above, destination } = this;
    if (source === destination) return;
    if (above[source] === above[destination]) this.between(source, destination, localDetour, carry);
    else {
      carry(up[source], 1);
      this.between(above[source], above[destination], globalDetour, carry);
      carry(up[destination] ^ 1, 1);
    }
  }

  private between(from: number, to: number, detour: number, carry: Carry): void {
    carry(this.across[from].get(to) ?? 0, 1 - detour);
    if (detour === 0) return;
    carry(this.up[from], detour);
    carry(this.up[to] ^ 1, detour);
  }
}

/**
 * The share that goes round, among `peers` that are all joined to each other. A detour takes two cables, so this is the
 * most at which even traffic loads them no more than going straight would. It nears a half.
 */
function detourShare(peers: number): number {
  return peers <= 2 ? 0 : (peers - 2) / (2 * (peers - 1));
}
