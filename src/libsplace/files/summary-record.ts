const ESCAPES: Record<string, string> = { '\\': '\\', t: '\t', n: '\n', r: '\r' };

/** One kind of event in a run, as docs/runtime-files.md states it. */
export interface SummaryRecord {
  code: string;
  fields: string[];
}

/** Reads what follows the count and its tab. */
export function readRecord(text: string): SummaryRecord {
  const [code, ...fields] = text
    .split('\t')
    .map((field) => field.replace(/\\([\\tnr])/g, (_, letter: string) => ESCAPES[letter]));
  return { code, fields };
}
