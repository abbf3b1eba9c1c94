export const STAGES = ['reading', 'mapping', 'partitioning', 'refining', 'binding', 'scheduling'] as const;
export type Stage = (typeof STAGES)[number];

/** Is told, often and from inside long loops, how far a stage has come: from 0 to 1. */
export type Progress = (stage: Stage, done: number) => void;
