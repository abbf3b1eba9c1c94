// A part of a stencil cuts all edges of its ranks but those that it holds inside, and those that an open border lacks.
import { largest, product, sum } from '../../support/arrays.js';
import { gainsAlong, mostInside } from './isoperimetry.js';
import { boundOfCuts, type Parts } from './parts.js';
import type { Axis, Stencil, Step } from './stencil.js';

/** A surface is a difference of larger numbers, and may be off by this share of them. */
const ROUNDING = 1e-12;

/** The busiest link, if a part's links carry the weight of the edges that it cuts. */
export function boundBySurfaces(stencil: Stencil, parts: Parts): number {
  const { axes, diagonals } = stencil;
  const ranks = product(axes.map(({ length }) => length));
  const degree = sum(axes.map(degreeAlong)) + 2 * sum(diagonals.map(({ weight }) => weight));
  const mostSize = largest(parts.sizes);
  const straight = mostInside(axes, mostSize);
  const diagonal = mostOnDiagonals(stencil, mostSize);
  const lacking = ranks * degree - 2 * weightOf(stencil, ranks);
  const cutOf = (size: number): number => size * degree * (1 - ROUNDING) - 2 * (straight(size) + diagonal(size));
  const inCorner = axes.some(({ periodic }) => !periodic) ? boundOfCuts(parts, cutInCorner(axes, mostSize)) : 0;
  return Math.max(boundOfCuts(parts, cutOf, Math.max(0, lacking)), inCorner);
}

/** Mirrored at each open border, a set becomes one on a torus, with as many times the ranks as the cut. */
function cutInCorner(axes: Axis[], mostSize: number): (size: number) => number {
  const copies = 2 ** axes.filter(({ periodic }) => !periodic).length;
  const rings = axes.map((axis) =>
    axis.periodic ? axis : { length: 2 * axis.length, periodic: true, weights: axis.weights.slice(0, 1) },
  );
  const degree = sum(rings.map(degreeAlong));
  const inside = mostInside(rings, copies * mostSize);
  return (size) => size * degree * (1 - ROUNDING) - (2 * inside(copies * size)) / copies;
}

/** Of the middle of a line, which has the most. */
function degreeAlong(axis: Axis): number {
  const { length, periodic, weights } = axis;
  if (periodic) return gainsAlong(axis)[length - 1];
  return sum(weights.slice(0, length >> 1)) + sum(weights.slice(0, (length - 1) >> 1));
}

function weightOf({ axes, diagonals }: Stencil, ranks: number): number {
  const edgesOf = ({ offsets }: Step): number =>
    product(axes.map(({ length, periodic }, axis) => (periodic ? length : length - Math.abs(offsets[axis]))));
  return (
    sum(axes.map((axis) => (ranks / axis.length) * sum(gainsAlong(axis)))) +
    sum(diagonals.map((step) => step.weight * edgesOf(step)))
  );
}

/**
 * Independent steps are the axes of a grid of their own. A set that can reach round a ring is first cut open, at the place
 * where that loses no more of its edges than the mean.
 */
function mostOnDiagonals({ axes, diagonals }: Stencil, mostSize: number): (size: number) => number {
  const heaviest = diagonals.toSorted((a, b) => b.weight - a.weight);
  const both = heaviest.flatMap(({ weight }) => [weight, weight]);
  const families = independentFamilies(heaviest).map((family) => {
    const lines = family.map(({ weight }) => ({ length: mostSize, periodic: false, weights: [weight] }));
    const inside = mostInside(lines, mostSize);
    const reaches = axes.map((_, axis) => largest(family.map(({ offsets }) => Math.abs(offsets[axis]))));
    return (size: number): number => {
      const wraps = axes.map(({ length, periodic }, axis) => periodic && size * reaches[axis] >= length);
      const keptOf = ({ offsets }: Step): number =>
        product(axes.map(({ length }, axis) => (wraps[axis] ? 1 - Math.abs(offsets[axis]) / length : 1)));
      return Math.min(inside(size) / Math.min(...family.map(keptOf)), size * sum(family.map(({ weight }) => weight)));
    };
  });
  return (size) => Math.min((size * sum(both.slice(0, size - 1))) / 2, sum(families.map((inside) => inside(size))));
}

/** Puts each step into the first family of which it is no combination, by elimination in whole numbers. */
function independentFamilies(steps: Step[]): Step[][] {
  const families: { members: Step[]; basis: number[][] }[] = [];
  const restOf = (offsets: number[], basis: number[][]): number[] =>
    basis.reduce((rest, row) => {
      const pivot = row.findIndex((value) => value !== 0);
      return rest.map((value, axis) => value * row[pivot] - row[axis] * rest[pivot]);
    }, offsets);
  for (const step of steps) {
    // Three steps keep the numbers of the elimination small enough to be exact.
    const family = families.find(({ basis }) => basis.length < 3 && restOf(step.offsets, basis).some(Boolean));
    if (family === undefined) families.push({ members: [step], basis: [step.offsets] });
    family?.members.push(step);
    family?.basis.push(restOf(step.offsets, family.basis));
  }
  return families.map(({ members }) => members);
}
