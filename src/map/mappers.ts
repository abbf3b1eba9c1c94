import { auto } from './methods/auto.js';
import { block, bySwitch } from './methods/in-order.js';
import { ptram } from './methods/ptram.js';
import type { Mapper } from './problem.js';

export const mappers = {
  auto,
  block,
  'by-switch': bySwitch,
  ptram,
} satisfies Record<string, Mapper>;

export type MapperName = keyof typeof mappers;

export const MAPPER_NAMES = Object.keys(mappers) as MapperName[];
