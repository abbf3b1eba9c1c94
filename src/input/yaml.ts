import { EVENT_ID, getScalarValue, loadAll, parseEvents, YAMLException } from 'js-yaml';
import type * as z from 'zod/mini';
import { InputError } from './errors.js';
import { type Source, textOf } from './source.js';
import { type Path, validate } from './validate.js';

export interface YamlFile<T> {
  value: T;
  lineOf(path: Path): number | undefined;
}

export function readYaml<T>(source: Source, schema: z.ZodMiniType<T>): YamlFile<T> {
  const text = textOf(source);
  const data = parse(text, source.name);
  const lines = indexLines(text);
  const lineOf = (path: Path): number | undefined =>
    lines.get(path.join('/')) ?? (path.length > 0 ? lineOf(path.slice(0, -1)) : undefined);
  return { value: validate(schema, data, source.name, lineOf), lineOf };
}

function parse(text: string, file: string): unknown {
  let documents: unknown[];
  try {
    documents = loadAll(text, { maxAliases: 100 });
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    throw new InputError(`bad YAML: ${error.reason}`, { file, line: error.mark && error.mark.line + 1 });
  }
  if (documents.length > 1) throw new InputError(`expected one YAML document, found ${documents.length}`, { file });
  return documents[0] ?? undefined;
}

interface Collection {
  path: Path;
  isMapping: boolean;
  entries: number;
  key?: string;
}

/** The line on which each key and item starts, by its path. */
function indexLines(text: string): Map<string, number> {
  const lines = new Map<string, number>();
  const open: Collection[] = [];
  let line = 1;
  let counted = 0;
  for (const event of parseEvents(text, {})) {
    if (event.type === EVENT_ID.DOCUMENT) continue;
    if (event.type === EVENT_ID.POP) {
      open.pop();
      continue;
    }
    const parent = open.at(-1);
    if (parent?.isMapping && parent.entries % 2 === 0) {
      parent.key = event.type === EVENT_ID.SCALAR ? getScalarValue(text, event) : undefined;
    }
    const path = parent ? [...parent.path, parent.key ?? parent.entries] : [];
    if (parent) parent.entries++;
    if (event.type === EVENT_ID.SCALAR) {
      for (; counted < event.valueStart; counted++) if (text[counted] === '\n') line++;
      for (let depth = 0; depth <= path.length; depth++) {
        const key = path.slice(0, depth).join('/');
        if (!lines.has(key)) lines.set(key, line);
      }
    } else if (event.type !== EVENT_ID.ALIAS)
      open.push({ path, isMapping: event.type === EVENT_ID.MAPPING, entries: 0 });
  }
  return lines;
}
