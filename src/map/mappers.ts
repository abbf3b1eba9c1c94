import { auto } from './methods/auto.js';
import {
  broadcastOrder,
  checkPowerOfTwo,
  gatherOrder,
  nearestSlot,
  recursiveDoublingOrder,
  ringOrder,
} from './methods/collective-reordering.js';
import { nodesFirst, singleStep, topDown } from './methods/hierarchical.js';
import { block, bySwitch, cyclic } from './methods/in-order.js';
import { nodecart } from './methods/nodecart.js';
import { ptram } from './methods/ptram.js';
import type { Mapper } from './problem.js';

export const mappers = {
  auto,
  block,
  cyclic,
  'by-switch': bySwitch,
  ptram,
  'single-step': singleStep,
  'top-down': topDown,
  'nodes-first': nodesFirst,
  nodecart,
  rdmh: nearestSlot(recursiveDoublingOrder),
  rmh: nearestSlot(ringOrder),
  bbmh: nearestSlot(broadcastOrder),
  bgmh: nearestSlot(gatherOrder),
} satisfies Record<string, Mapper>;

export type MapperName = keyof typeof mappers;

export const MAPPER_NAMES = Object.keys(mappers) as MapperName[];

/** Refuses a job that a mapper cannot serve, while there is still time not to allocate it. */
export function checkMapper(name: MapperName | undefined, ranks: number): void {
  if (name === 'rdmh') checkPowerOfTwo(ranks);
}
