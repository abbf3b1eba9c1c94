import type { Paths } from '../paths/paths.js';

/** What the settings can say is done with discoveries. Those that are ignored are not kept either. */
export const DISCOVERED_USES = ['use', 'ignore'] as const;

export const DISCOVERY_KINDS = ['named', 'measured'] as const;

/** What one run of `splace fabric discover` found. */
export interface Discovery {
  /** The nodes gave `named` switches, whose names hold for the whole cluster. `measured` names hold only here. */
  kind: (typeof DISCOVERY_KINDS)[number];
  /** In ISO form. */
  foundAt: string;
  paths: Paths;
}
