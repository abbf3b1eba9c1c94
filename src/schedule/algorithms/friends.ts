// Groups of k friends (Ghazimirsaeed, 2019): each member serves a k-th of the common out-neighbours. Members share a node,
// or with `agnostic` may be anywhere. The thesis's thresholds are strict in some places only; its derivations need them so.

import { InputError } from '../../support/errors.js';
import type { Algorithm } from '../algorithm.js';
import type { Exchange } from '../neighbourhood/exchange.js';
import { combineInGroups } from '../neighbourhood/groups.js';

const USUAL_SIZE = 4;
const LARGEST_SIZE = 16;

export const friends: Algorithm<Exchange> = (options) => {
  const [size, isAgnostic] = [options.count('k') ?? USUAL_SIZE, options.flag('agnostic')];
  if (size < 2 || size > LARGEST_SIZE) throw new InputError(`k must be from 2 to ${LARGEST_SIZE}, not ${size}`);
  return (exchange, { layout }) =>
    combineInGroups(
      exchange,
      isAgnostic ? { size, threshold: size * (size - 1) } : { size, threshold: size, regionOf: layout.nodeOf },
    );
};
