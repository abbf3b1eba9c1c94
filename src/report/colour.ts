import { HEADLINES, type Tone } from './verdict.js';

/** Bold, with cyan and yellow because red and green look alike to many. The words say the same without them. */
const STYLES: Record<Tone, string> = { good: '1;36', slight: '1', none: '1', bad: '1;33' };

/** Makes the verdict stand out, if this line opens with one. */
export function highlight(line: string): string {
  const tone = (Object.keys(STYLES) as Tone[]).find((candidate) => line.startsWith(HEADLINES[candidate]));
  return tone ? `\x1b[${STYLES[tone]}m${HEADLINES[tone]}\x1b[0m${line.slice(HEADLINES[tone].length)}` : line;
}
