/** One word of a command. */
export interface Word {
  /** With the variables that are known filled in. */
  value: string;
  /** Where it stands on the line, unless it comes from a variable or a file. Without `from` it is the whole argument. */
  place?: { argument: number; from?: number; to?: number };
}
