import type { HostPath, PathShape } from '../../fabric/paths/paths.js';

/** Something that a node may know about its place. */
export interface NodeSource {
  /** For messages. */
  title: string;
  /** Runs in `sh` on each node. It reads files below `$HWLOC_FSROOT`, as hwloc does. */
  command: string;
  /** Of the fabric that its paths describe. Unset if it gives none. */
  shape?: PathShape;
  /** Gives nothing if the command's output says nothing, and never throws. Names are as the node gave them. */
  read(output: string, asked: Asked): Place | undefined;
}

export interface Asked {
  host: string;
  /** The network interface that the user named. */
  device?: string;
}

export type Place = Partial<Pick<HostPath, 'path' | 'domain'>>;
