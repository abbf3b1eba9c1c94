import type { Hardware } from '../hardware/hardware.js';
import type { LocalTraffic } from './local-traffic.js';
import type { Seat, SeatRequest } from './seats.js';

export interface NodeTraffic {
  cpu: LocalTraffic;
  gpu: LocalTraffic;
}

/** A kind of node with a number of ranks, and its even layout. */
export interface NodeKind {
  hardware: Hardware;
  request: SeatRequest;
  seats: Seat[];
}

/** Gives the seat of each rank of one node. `work` bounds any search. */
export type NodeBinder = (traffic: NodeTraffic, work: number) => Seat[];

/** Prepares, once for each kind of node, whatever does not depend on the traffic. */
export type Binder = (kind: NodeKind) => NodeBinder;
