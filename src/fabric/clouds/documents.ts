import { parseJson } from '../../input/json.js';
import { documentOf, type Source } from '../../input/source.js';
import { parseDocuments } from '../../input/yaml.js';

export type Fields = Record<string, unknown>;

/** What a cloud's tool printed as JSON or YAML. Several outputs may follow each other, as pages or by `>>`. */
export function documentsOf(source: Source): unknown[] {
  // JSON has no comments, but people write them above a saved output.
  const text = documentOf(source).replace(/^[ \t]*#.*/gm, '');
  if (!/^\s*[[{]/.test(text)) return parseDocuments(outdented(text), source.name);
  // With commas between them they are one list, and every line keeps its number.
  const list = `[${text.replace(/("(?:[^"\\\n]+|\\.)*"?)|[\]}](?=\s*[[{])/g, (found, quoted) => quoted ?? `${found},`)}]`;
  return [parseJson(list, source.name, 'the output', 'Save it again, with nothing else in the file.')].flat();
}

/** The objects that have this key, however the pages or a query have wrapped them. Their own parts are not searched. */
export function objectsWith(key: string, value: unknown): Fields[] {
  if (typeof value !== 'object' || value === null) return [];
  return key in value ? [value as Fields] : Object.values(value).flatMap((inner) => objectsWith(key, inner));
}

export function fieldsOf(value: unknown): Fields {
  return typeof value === 'object' && value !== null ? (value as Fields) : {};
}

/** Nothing for what is missing, empty or no text. */
export function textIn(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}

/** The `---` between documents counts only at the start of a line, and a pasted text may be indented as a whole. */
function outdented(text: string): string {
  const indent = /^( *)\S/m.exec(text)?.[1].length;
  return indent ? text.replace(new RegExp(`^ {1,${indent}}`, 'gm'), '') : text;
}
