import { countHosts } from '../../input/hostlist.js';
import { checkLimit, type limits } from '../../input/limits.js';
import { at, type ErrorDetails } from '../../support/errors.js';

/** Holds the hostlists of a whole topology to a limit, before any of them is expanded. */
export function checkListed(what: keyof typeof limits, lists: Iterable<readonly [string, ErrorDetails]>): void {
  let total = 0;
  for (const [hostlist, place] of lists) {
    at(place, () => {
      total += countHosts(hostlist);
      checkLimit(what, total);
    });
  }
}
