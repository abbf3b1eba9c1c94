import * as z from 'zod/mini';
import { readSource } from '../input/source.js';
import { readYaml } from '../input/yaml.js';

const schema = z.optional(z.record(z.string(), z.union([z.string(), z.boolean()])));

/** Apart from the settings themselves, so that the YAML parser is loaded only where there is a file. */
export function readSettingsFile(path: string): { key: string; text: string; line?: number }[] {
  const { value = {}, lineOf } = readYaml(readSource(path), schema);
  return Object.entries(value).map(([key, setting]) => ({ key, text: String(setting), line: lineOf([key]) }));
}
