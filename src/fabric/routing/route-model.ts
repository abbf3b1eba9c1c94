/** Takes the share of some traffic that goes by one link. */
export type Carry = (link: number, share: number) => void;

/** How traffic is taken to flow between switches where there are no forwarding tables. */
export interface RouteModel {
  /** Sets the destination of the calls that follow. */
  aimAt(destination: number): void;
  /** The links on a shortest way from `source`. */
  hopsFrom(source: number): number;
  /** Calls `carry` once for each link that takes a share of one unit sent from `source`. */
  spread(source: number, carry: Carry): void;
  /** One shortest way, and how many of them the traffic is spread over. */
  firstPath(source: number): { links: number[]; paths: number };
}
