export const GRAINS = ['rank', 'node', 'switch'] as const;
export type Grain = (typeof GRAINS)[number];

/** What a report draws. It is aggregated, so that but for `hardware.kindOfNode` it does not grow with the job. */
export interface Views {
  planned: LayoutView;
  default: LayoutView;
  hardware?: HardwareView;
}

export interface LayoutView {
  fabric: FabricView;
  traffic: Record<Grain, TrafficView>;
}

export interface FabricView {
  vertices: Vertex[];
  lines: LineView[];
}

/** A node or a switch, or a run of neighbours where there are too many to draw. */
export interface Vertex {
  name: string;
  /** 0 for nodes, 1 for their switches, and so on upward. */
  level: number;
  /** From 0 to 1, across its level. */
  position: number;
}

/** One link, or a bundle of them. The name, the load and the flows are those of its busiest. */
export interface LineView {
  from: number;
  to: number;
  links: number;
  name: string;
  bytes: number;
  /** The bytes, scaled up for a link slower than usual. */
  load: number;
  flows: Flows;
}

/** The heaviest flows between nodes, heaviest first. Nodes are places in the plan's `nodes`. */
export interface Flows {
  sources: number[];
  targets: number[];
  bytes: number[];
}

/** Traffic between bins of ranks, nodes or leaf switches. */
export interface TrafficView {
  labels: string[];
  perBin: number;
  /** Row-major, with a row for each sender: the bytes, and the mean number of switches that they cross. */
  bytes: number[];
  meanHops: number[];
  /** The bytes that each bin sends across so many switches, fewest first. */
  byHops: { hops: number; sent: number[] }[];
}

export interface HardwareView {
  kinds: NodeKind[];
  kindOfNode: number[];
}

/** The granted part of a node. A device has a NUMA domain if it is nearest to just one. */
export interface NodeKind {
  cores: { cpus: number[]; package: number; numa: number }[];
  gpus: { index: number; numa?: number }[];
  adapters: { name: string; numa?: number }[];
}
