/** What a wrapper does besides translating communicators, as C in which the arguments have the names of `parameters.ts`. */
export interface Hook {
  /** A function with the same parameters, to call in place of the library's. */
  instead?: string;
  before?: string;
  /** While the plan has schedules: true if it has carried the call out, so that the library's is left out. */
  serve?: string;
  /** After a call that succeeded. */
  after?: string;
  /** The same, but only while recording. `call` stands for the name, the communicator and any request. */
  record?: string;
}
