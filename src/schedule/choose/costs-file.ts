import * as z from 'zod/mini';
import { parseJson } from '../../input/json.js';
import { readSource, textOf } from '../../input/source.js';
import { validate } from '../../input/validate.js';
import { InputError } from '../../support/errors.js';
import { type CostConstants, DEFAULT_CONSTANTS } from './constants.js';

const FORMAT = 'splace-costs';
const VERSION = 1;

const positive = z.optional(z.number().check(z.gt(0)));
const schema = z.object({
  format: z.literal(FORMAT),
  version: z.literal(VERSION),
  constants: z.strictObject(Object.fromEntries(Object.keys(DEFAULT_CONSTANTS).map((name) => [name, positive]))),
});

/** Those that the file leaves out keep their defaults. */
export function loadCosts(path: string): Partial<CostConstants> {
  const data = parseJson(
    textOf(readSource(path)),
    path,
    'the file of costs',
    'Make it again with `splace runtime calibrate`.',
  );
  const { version } = Object(data) as Record<string, unknown>;
  if (typeof version === 'number' && version > VERSION)
    throw new InputError(`the file of costs has version ${version}, and this splace reads up to ${VERSION}`, {
      file: path,
      hint: 'Upgrade splace.',
    });
  return validate(schema, data, path).constants;
}

export function formatCosts(constants: Partial<CostConstants>): string {
  return `${JSON.stringify({ format: FORMAT, version: VERSION, constants }, undefined, 2)}\n`;
}

/** From the lines of a name and a number that the calibrating program prints. */
export function readMeasurements(output: string): Partial<CostConstants> {
  const pairs = [...output.matchAll(/^splace-cost (\w+) (\S+)$/gm)].map(
    ([, name, value]) => [name, Number(value)] as const,
  );
  return Object.fromEntries(
    pairs.filter(([name, value]) => Object.hasOwn(DEFAULT_CONSTANTS, name) && value > 0 && Number.isFinite(value)),
  );
}
