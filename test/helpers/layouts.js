import { expect } from 'vitest';
import { coresWith, cpusOf } from '../../src/hardware/hardware.ts';
import { makePlan } from '../../src/plan/make-plan.ts';
import { tally } from '../../src/support/arrays.ts';

export const planOn = (hardware, ranks, more = {}) =>
  makePlan({ nodes: 1, ranks, nodeTopology: [{ hardware }], ...more });

export function spreadOf(values, all) {
  const counts = tally(values);
  const uses = all.map((value) => counts.get(value) ?? 0);
  return Math.max(...uses) - Math.min(...uses);
}

/** What must hold of any layout of one node. */
export function expectSound({ cores, gpus }, { ranks, notes }) {
  const coresOf = ranks.map(({ cpus }) => coresWith(cores, cpus));
  const allowed = new Set(cpusOf(cores));
  expect(ranks.flatMap(({ cpus }) => cpus).filter((cpu) => !allowed.has(cpu))).toEqual([]);
  const suffice = ranks.length <= cores.length;
  if (suffice) expect(new Set(coresOf.flat()).size).toBe(coresOf.flat().length);
  else expect(spreadOf(coresOf.flat(), cores)).toBeLessThanOrEqual(1);
  expect(notes.filter((note) => note.includes('share'))).toHaveLength(suffice ? 0 : 1);
  if (gpus.length === 0) return;
  expect(
    spreadOf(
      ranks.flatMap((rank) => rank.gpus),
      gpus.map(({ index }) => index),
    ),
  ).toBeLessThanOrEqual(1);
  for (const [rank, own] of coresOf.entries()) {
    const near = coresWith(
      cores,
      gpus.filter(({ index }) => ranks[rank].gpus.includes(index)).flatMap(({ cpus }) => cpus),
    );
    expect(own.filter(({ numa }) => !near.some((core) => core.numa === numa))).toEqual([]);
  }
}
