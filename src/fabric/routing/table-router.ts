import { InputError } from '../../support/errors.js';
import { ADAPTER, type Adapter, CoverageError, type Fabric, type ForwardingTables } from '../fabric.js';

const PORTS = 256;
const NO_LINK = -1;

/** Follows the forwarding tables. */
export class TableRouter {
  private readonly linkAtPort: Int32Array;
  private readonly farEnd: Int32Array;

  constructor(
    private readonly fabric: Fabric,
    private readonly tables: ForwardingTables,
  ) {
    this.linkAtPort = new Int32Array(fabric.switches.length * PORTS).fill(NO_LINK);
    this.farEnd = Int32Array.from(fabric.links, ({ to }) => to);
    for (const [link, { from, port }] of fabric.links.entries()) {
      if (from !== ADAPTER) this.linkAtPort[from * PORTS + port] = link;
    }
  }

  /** Writes the links between switches from `source` to `target` into `route`, and returns their number. */
  trace(source: number, target: Adapter, route: Int32Array, lid = target.lid ?? 0): number {
    const length = this.tryTrace(source, target, route, lid);
    if (length >= 0) return length;
    const cause = `there is no route from switch ${this.fabric.switches[source].name} to ${target.description}`;
    throw new CoverageError(cause, { file: this.tables.file, hint: 'Dump the topology and the routes again.' });
  }

  /** As `trace`, but a missing entry gives -1: up-down routing leaves some pairs unconnected on purpose. */
  tryTrace(source: number, target: Adapter, route: Int32Array, lid: number): number {
    const { ports } = this.tables;
    let current = source;
    for (let length = 0; length < ports.length; length++) {
      const port = lid < ports[current].length ? ports[current][lid] : 0;
      if (port === 0) return -1;
      const link = this.linkAtPort[current * PORTS + port];
      if (link === (target.uplink ^ 1)) return length;
      if (link === NO_LINK) throw this.contradiction(current, target, `to port ${port}, which has no cable`);
      if (this.farEnd[link] === ADAPTER)
        throw this.contradiction(current, target, `to another adapter on port ${port}`);
      route[length] = link;
      current = this.farEnd[link];
    }
    throw this.contradiction(current, target, 'into a routing loop');
  }

  private contradiction(at: number, target: Adapter, where: string): InputError {
    return new InputError(`switch ${this.fabric.switches[at].name} sends traffic for ${target.description} ${where}`, {
      file: this.tables.file,
      hint: `Dump the routes and ${this.fabric.origin} again, at the same time.`,
    });
  }
}
