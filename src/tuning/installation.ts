import type { TunableLibrary } from './tuning.js';

/** What the files of one MPI library say about choosing its algorithms. */
export interface Installation {
  library: TunableLibrary;
  /** Matches the name of any setting by which somebody may have chosen, in a variable or in a file. */
  choices: RegExp;
  /** The files that the library takes settings from, whether or not they exist. */
  files: string[];
  /** Why its algorithms must stay as they are, whatever is set. */
  obstacle?: string;
}
