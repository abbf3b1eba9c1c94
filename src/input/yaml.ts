import {
  boolCoreTag,
  EVENT_ID,
  FAILSAFE_SCHEMA,
  getScalarValue,
  loadAll,
  mergeTag,
  nullCoreTag,
  parseEvents,
  YAMLException,
} from 'js-yaml';
import type * as z from 'zod/mini';
import { InputError } from '../support/errors.js';
import { limits } from './limits.js';
import { documentOf, type Source } from './source.js';
import { type Path, validate } from './validate.js';

/** Numbers stay text, as they do in Slurm: a host named 007 is not host 7. */
const SCHEMA = FAILSAFE_SCHEMA.withTags(nullCoreTag, boolCoreTag, mergeTag);
const MOST_ADDED_BY_ALIASES = 2 ** 20;

export interface YamlFile<T> {
  value: T;
  lineOf(path: Path): number | undefined;
}

export function readYaml<T>(source: Source, schema: z.ZodMiniType<T>): YamlFile<T> {
  const text = documentOf(source);
  const data = parse(text, source.name);
  const lines = indexLines(text);
  const lineOf = (path: Path): number | undefined =>
    lines.get(path.join('/')) ?? (path.length > 0 ? lineOf(path.slice(0, -1)) : undefined);
  return { value: validate(schema, data, source.name, lineOf), lineOf };
}

function parse(text: string, file: string): unknown {
  const documents = parseDocuments(text, file);
  if (documents.length > 1) throw new InputError(`expected one YAML document, found ${documents.length}`, { file });
  return documents[0] ?? undefined;
}

export function parseDocuments(text: string, file: string): unknown[] {
  let documents: unknown[];
  try {
    documents = loadAll(text, { schema: SCHEMA, maxDepth: limits['levels of nesting'] });
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    throw new InputError(`bad YAML: ${error.reason}`, { file, line: error.mark && error.mark.line + 1 });
  }
  if (isLarger(documents, 2 * text.length + MOST_ADDED_BY_ALIASES))
    throw new InputError('its aliases expand to more than the limit of 1 MiB', { file });
  return documents;
}

/** Counts what an alias stands for each time it is used, and so also ends on one that holds itself. */
function isLarger(document: unknown, limit: number): boolean {
  const waiting = [document];
  for (let size = 0; waiting.length > 0; ) {
    const value = waiting.pop();
    const inner = typeof value === 'object' ? Object.values(value ?? []) : [];
    size += typeof value === 'string' ? value.length : inner.length;
    if (size > limit) return true;
    for (const item of inner) waiting.push(item);
  }
  return false;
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
