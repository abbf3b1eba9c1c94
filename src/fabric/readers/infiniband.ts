import { isHostName } from '../../input/hostlist.js';
import { type ErrorDetails, InputError } from '../../support/errors.js';
import { type Fabric, FabricBuilder } from '../fabric.js';

/** Data rate of one lane in Gb/s. */
const LANE_RATES = new Map(
  Object.entries({ SDR: 2, DDR: 4, QDR: 8, FDR10: 10, FDR: 13.64, EDR: 25, HDR: 50, NDR: 100, XDR: 200 }),
);
const NOT_A_HOST =
  /^(localhost\b|MT\d{4,5} )|\b(Mellanox|Voltaire|QLogic|InfiniPath|InfiniHost|ConnectX\S*|Aggregation) | (Technologies|Node)$/;

/** One port, as `ibnetdiscover` lists it. Each cable is listed from both ends. */
export interface ListedPort {
  /** Unique for a port, and the same as `peer` in the listing of the other end. */
  id: string;
  peer: string;
  peerDescription: string;
  isSwitch: boolean;
  /** A switch's node GUID, or an adapter's port GUID. */
  guid?: string;
  port: number;
  description: string;
  lid: number;
  lmc: number;
  rate?: number;
  place: ErrorDetails;
}

export function buildInfiniband(ports: ListedPort[], origin: string): Fabric {
  const builder = new FabricBuilder();
  const byId = indexPorts(ports);
  const switchIndex = new Map<string | undefined, number>();
  for (const { isSwitch, guid, description } of ports) {
    if (!isSwitch || switchIndex.has(guid)) continue;
    switchIndex.set(guid, builder.addSwitch({ name: switchName(description), guid }));
  }
  if (switchIndex.size === 0) {
    const hint = 'Run ibnetdiscover on a port that is cabled to the fabric; its option -C chooses the adapter.';
    throw new InputError('there is no switch in this dump, so it describes no fabric', { file: origin, hint });
  }
  const endOf = ({ guid, port }: ListedPort): { switch: number; port: number } => ({
    switch: switchIndex.get(guid) ?? 0,
    port,
  });
  for (const near of byId.values()) {
    const far = byId.get(near.peer);
    if (far?.peer !== near.id) {
      const cause = `the cable from ${near.description} port ${near.port} to ${near.peerDescription} has no other end`;
      throw new InputError(cause, { ...near.place, hint: 'The dump is cut short or damaged; take it again.' });
    }
    if (!near.isSwitch) continue;
    const rate = near.rate ?? far.rate;
    if (!far.isSwitch) {
      const { description, guid, lid, lmc } = far;
      builder.connectAdapter({ description, host: hostIn(description), portGuid: guid, lid, lmc }, endOf(near), rate);
    } else if (near.id < far.id) builder.connectSwitches(endOf(near), endOf(far), rate);
  }
  return builder.build(origin);
}

function indexPorts(ports: ListedPort[]): Map<string, ListedPort> {
  const byId = new Map<string, ListedPort>();
  for (const listed of ports) {
    const { id, peer, port, lid, lmc, description, place } = listed;
    if (port > 255 || lid > 0xffff || lmc > 7)
      throw new InputError(`InfiniBand has no port ${port} with LID ${lid} and LMC ${lmc}`, place);
    const earlier = byId.get(id) ?? listed;
    if (earlier.peer !== peer || earlier.lid !== lid) {
      const cause = `${description} port ${port} differs from what line ${earlier.place.line} says of it`;
      throw new InputError(cause, { ...place, hint: 'Keep each dump in its own file.' });
    }
    byId.set(id, listed);
  }
  return byId;
}

export function linkRate(width: string | undefined, speed: string | undefined): number | undefined {
  const lane = LANE_RATES.get(speed ?? '');
  return lane && Number(width) > 0 ? lane * Number(width) : undefined;
}

/** The tools print a GUID with or without leading zeros. */
export function formatGuid(hex: string): string {
  return `0x${hex.toLowerCase().padStart(16, '0')}`;
}

function hostIn(description: string): string | undefined {
  const [name] = description.trim().split(/\s+/);
  return isHostName(name) && !NOT_A_HOST.test(description) ? name : undefined;
}

/** Managed switches call themselves `MF0;leaf01:MQM8700/U1`. The boards of a chassis need the part after the slash. */
function switchName(description: string): string {
  return /^MF\d;([^:]+):[^/]+\/U1$/.exec(description)?.[1] ?? description;
}
