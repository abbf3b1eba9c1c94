import type { LayoutView } from '../../plan/views/views.js';

/** One of the two placements that are drawn side by side. */
export interface Shown extends LayoutView {
  label: string;
  hosts: string[];
}
