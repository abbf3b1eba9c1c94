import { excerpt, InputError } from '../support/errors.js';

type Test = (features: readonly string[]) => boolean;

/**
 * Which nodes a `--constraint` of `&`, `|` and parentheses admits. Gives nothing for counts and brackets, which
 * constrain the set and not each node.
 */
export function parseConstraint(text: string): Test | undefined {
  if (/[[\]*]/.test(text)) return undefined;
  const tokens = text.match(/[&,|()]|[^&,|()\s]+/g) ?? [];
  const malformed = new InputError(`cannot read the constraint ${excerpt(text)}`);
  const term = (): Test => {
    const token = tokens.shift();
    if (token === undefined || /^[&,|)]$/.test(token)) throw malformed;
    if (token !== '(') return (features) => features.includes(token);
    const inner = expression();
    if (tokens.shift() !== ')') throw malformed;
    return inner;
  };
  // Slurm works from left to right, and gives neither operator precedence.
  const expression = (): Test => {
    let test = term();
    while (/^[&,|]$/.test(tokens[0] ?? '')) {
      const [left, operator, right] = [test, tokens.shift(), term()];
      test = (features) => (operator === '|' ? left(features) || right(features) : left(features) && right(features));
    }
    return test;
  };
  const test = expression();
  if (tokens.length > 0) throw malformed;
  return test;
}
