import type * as z from 'zod/mini';
import en from 'zod/v4/locales/en.js';
import { InputError } from '../support/errors.js';

export type Path = readonly PropertyKey[];

/** Checks parsed JSON or YAML against a schema, and reports the first fault with its place. */
export function validate<T>(
  schema: z.ZodMiniType<T>,
  data: unknown,
  file: string,
  lineOf?: (path: Path) => number | undefined,
): T {
  const result = schema.safeParse(data, { error: en().localeError });
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const where = issue.path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
  const line = lineOf?.(issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path);
  throw new InputError(where === '' ? issue.message : `${where.replace(/^\./, '')}: ${issue.message}`, { file, line });
}
