/** `no-taper`: no flow slowed another. `no-structure`: some did, but no groups explain it. `unknown`: a bound came first. */
export type Flatness = 'no-taper' | 'no-structure' | 'unknown';

/** The nodes below one switch. */
export interface Branch {
  nodes: number[];
  /** In bytes a second. Unset for a node alone, whose uplink nothing filled, and after a bound. */
  uplinkRate?: number;
  /** Empty for a leaf. */
  branches: Branch[];
}

export interface InferredFabric {
  /** In bytes a second. */
  linkRate: number;
  /** Empty if it is flat. */
  branches: Branch[];
  flatness?: Flatness;
  /** For each node, from 0 to 1. */
  confidence: number[];
  /** The rates of the nodes whose own links are slower than the rest. */
  slowLinks?: Map<number, number>;
}

/** Gives the nodes of an inner search their outer `numbers`. */
export function renumbered(branches: Branch[], numbers: number[]): Branch[] {
  return branches.map((branch) => ({
    ...branch,
    nodes: branch.nodes.map((node) => numbers[node]),
    branches: renumbered(branch.branches, numbers),
  }));
}

export function eachAlone(nodes: number[]): Branch[] {
  return nodes.map((node) => ({ nodes: [node], branches: [] }));
}

/** The most that its nodes can send to others, as far as is known. */
export function outflowOf({ nodes, uplinkRate }: Branch, linkRate: number): number {
  return uplinkRate ?? nodes.length * linkRate;
}
