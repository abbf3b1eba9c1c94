import type { ScheduleRequest } from '../plan/plan.js';
import type { NonblockingMode } from '../schedule/names.js';

export const SECTION_TRIGGERS = ['pcontrol', 'USR1', 'USR2'] as const;
export type SectionTrigger = (typeof SECTION_TRIGGERS)[number];

/** What the user wants libsplace for. */
export interface LibsplaceWishes {
  /** The folder for profiles. */
  record?: string;
  section?: SectionTrigger;
  reorder: boolean;
  traces?: boolean;
  packs?: boolean;
  schedules: ScheduleRequest;
  nonblocking?: NonblockingMode;
}
