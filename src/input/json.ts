import { InputError, reasonOf } from './errors.js';

/** `what` names the file in an error, as in "the plan". */
export function parseJson(text: string, file: string, what: string, hint: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = Number(/at position (\d+)/.exec(reasonOf(error))?.[1] ?? text.length);
    const line = text.slice(0, position).trimEnd().split('\n').length;
    throw new InputError(`${what} is cut short or is not JSON`, { file, line, hint });
  }
}
