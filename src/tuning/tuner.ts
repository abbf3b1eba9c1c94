import type { Form } from '../pattern/library/forms.js';
import type { LibraryModel } from '../pattern/library/rules.js';
import type { SelectionTree, TunedCollective, TuningRule, TuningSettings } from './tuning.js';

/** One of a library's own algorithms. */
export interface LibraryAlgorithm {
  name: string;
  /** By which the model of the library's defaults knows it. */
  form?: Form;
  /** The schedule that is priced for it. */
  schedule: string;
  /** The same where one leader of each node runs it, with what the library does inside the nodes. */
  amongLeaders?: string;
  /** It ends by copying all blocks to their places. */
  rotates?: boolean;
  /** Whether it is worth pricing for so many players, and the library would not take another in its place. */
  fits?(players: number, blockBytes: number): boolean;
  /** The correct calls that it gets wrong. No rule can leave those out, so it is never chosen. */
  breaks?: string;
}

/** The algorithms that a launcher can choose in one library, and how it does so. */
export interface Tuner {
  defaults: LibraryModel;
  algorithms: Partial<Record<TunedCollective, LibraryAlgorithm[]>>;
  /** For these a choice holds for all communicators and sizes. */
  unscoped: TunedCollective[];
  /** A call that goes through leaders follows no rule of its own, but its parts follow those for their numbers of ranks. */
  hidesLeaders?: boolean;
  encode(rules: readonly TuningRule[], tree?: SelectionTree): TuningSettings;
}
