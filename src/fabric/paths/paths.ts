/** A `flat` fabric has no structure worth planning for. The paths of a `dragonfly` are a group and a switch. */
export const PATH_SHAPES = ['tree', 'flat', 'dragonfly'] as const;
export type PathShape = (typeof PATH_SHAPES)[number];

/** A file of paths, as plain data. Rates are in Gb/s. */
export interface Paths {
  /** A tree if unset. */
  shape?: PathShape;
  hosts: HostPath[];
  /** The switches whose rate upwards is known. They count only in a tree, and only if some host has a rate. */
  uplinks?: Uplink[];
  /** In a dragonfly, the cables between two groups. */
  globalLinks?: number;
  /** In a dragonfly, the groups of the whole machine. */
  groups?: number;
}

export interface HostPath {
  host: string;
  /** Its switches from the top. Empty in a flat fabric, and for a host on the root. */
  path: string[];
  /** Of its own link. */
  rate?: number;
  /** The name of its NVLink domain. */
  domain?: string;
}

export interface Uplink {
  path: string[];
  /** Of all cables from the last switch of the path upwards, together. */
  rate: number;
}

/** A switch is known by its whole path, so equal names under different parents are different switches. */
export function keyOf(path: readonly string[]): string {
  return path.join('/');
}

/** Makes any text fit to be the name of a switch or a domain. Different texts stay different. */
export function escapeName(text: string): string {
  return text.replace(/[\s/#=%"\p{Cc}]/gu, encodeURIComponent);
}
