import type { Binding } from '../../bind/binding.js';
import type { LayoutView, NodeKind } from '../../plan/views/views.js';
import type { SizeRange } from '../../schedule/choose/choose.js';
import type { Verdict } from '../verdict.js';

/** All that a page shows. It is made by `html/`, and drawn in the browser by `page/`. */
export interface Page {
  title: string;
  subjects: Subject[];
  /** The second subject against the first. */
  contrast?: Answer;
}

export interface Answer extends Verdict {
  findings: string[];
  /** A row for each metric: its name, both figures and the change. */
  metrics: string[][];
}

/** A plan or a recorded run. */
export interface Subject {
  name: string;
  description: string;
  notes: string[];
  answer: Answer;
  hosts: string[];
  sides: [Side, Side];
  /** The side that stands for it in a comparison. */
  own: 0 | 1;
  seating: Seating;
  schedules: ScheduleChoice[];
  run?: RunDetails;
}

export interface Side {
  label: string;
  layout?: LayoutView;
}

export interface Seating {
  /** The first of the job's `nodeCount` nodes. `binding` and `kind` are places in the lists below. */
  nodes: { host: string; ranks: number[]; binding: number; kind?: number }[];
  nodeCount: number;
  bindings: Binding[][];
  kinds: NodeKind[];
}

export interface ScheduleChoice {
  label: string;
  ranges: SizeRange[];
  /** In words, with what is done for blocks of uneven size. */
  description: string;
}

/** Rows of tables, as text. */
export interface RunDetails {
  calls: string[][];
  /** Unset if the runtime's summary is not beside the profile. */
  events?: Record<'scheduled' | 'fallbacks' | 'trials' | 'others', string[][]>;
  matching?: {
    designs: { design: string; perMessage: number }[];
    hotRanks: { rank: number; perMessage: number }[];
    warnings: string[];
  };
}
