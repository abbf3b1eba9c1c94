/** The places in the memory that the planning thread shares with the one that draws. */
export const SLOT = { stage: 0, percent: 1, drawn: 2 };

export const CLEAR_LINE = '\r\x1b[K';
