import { ADAPTER, type Fabric, linksBySwitch } from '../fabric.js';

/** Models routing where there are no tables: traffic is spread evenly over all shortest paths between two switches. */
export class ShortestPaths {
  /** Links from each switch to the destination; -1 where it cannot be reached. */
  readonly distance: Int32Array;
  private readonly pathCount: Float64Array;
  private readonly outgoing: number[][];
  private readonly farEnd: Int32Array;
  private readonly queue: Int32Array;
  private readonly flow: Float64Array;
  /** For each switch, its links that lead one step nearer to the destination. */
  private readonly onward: number[][];

  constructor(fabric: Fabric) {
    const count = fabric.switches.length;
    this.farEnd = Int32Array.from(fabric.links, ({ to }) => to);
    this.outgoing = linksBySwitch(fabric).map((links) => links.filter((link) => this.farEnd[link] !== ADAPTER));
    this.distance = new Int32Array(count);
    this.pathCount = new Float64Array(count);
    this.queue = new Int32Array(count);
    this.flow = new Float64Array(count);
    this.onward = fabric.switches.map(() => []);
  }

  /** Sets the destination of the calls that follow. */
  aimAt(destination: number): void {
    const { distance, pathCount, queue, onward, farEnd } = this;
    distance.fill(-1);
    pathCount.fill(0);
    distance[destination] = 0;
    pathCount[destination] = 1;
    queue[0] = destination;
    for (let head = 0, tail = 1; head < tail; head++) {
      const current = queue[head];
      onward[current].length = 0;
      for (const link of this.outgoing[current]) {
        const next = farEnd[link];
        if (distance[next] < 0) {
          distance[next] = distance[current] + 1;
          queue[tail++] = next;
        } else if (distance[next] < distance[current]) {
          pathCount[current] += pathCount[next];
          onward[current].push(link);
        }
      }
    }
  }

  /** Calls `carry` once for each link that takes a share of one unit sent from `source`. */
  spread(source: number, carry: (link: number, share: number) => void): void {
    const { pathCount, queue, flow, farEnd } = this;
    queue[0] = source;
    flow[source] = 1;
    for (let head = 0, tail = 1; head < tail; head++) {
      const current = queue[head];
      for (const link of this.onward[current]) {
        const next = farEnd[link];
        const share = (flow[current] * pathCount[next]) / pathCount[current];
        if (flow[next] === 0) queue[tail++] = next;
        flow[next] += share;
        carry(link, share);
      }
      flow[current] = 0;
    }
  }

  /** The path that takes the lowest port at each step, and how many equally short ones there are. */
  firstPath(source: number): { links: number[]; paths: number } {
    const links: number[] = [];
    for (let at = source; this.distance[at] > 0; at = this.farEnd[this.onward[at][0]]) links.push(this.onward[at][0]);
    return { links, paths: this.pathCount[source] };
  }
}
