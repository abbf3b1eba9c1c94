import type { FabricView, LineView } from '../../plan/views/views.js';
import { groupBy, largest, minimumBy } from '../../support/arrays.js';
import { PANEL_WIDTH } from './scales.js';

export const HEIGHT = 330;
const MARGIN = { left: 18, right: 8, top: 34, bottom: 56 };
/** How far a line within one level bows upward, as a share of its length. */
const BOW = 0.18;

export interface Point {
  x: number;
  y: number;
}

export interface Stroke {
  line: LineView;
  /** The same for the same link under another placement. */
  key: string;
  points: Point[];
}

export interface Drawing {
  places: (Point & { name: string; level: number; room: number })[];
  strokes: Stroke[];
}

/** Pixels for a fabric. Lines between the same two vertices, such as the two directions of a cable, lie side by side. */
export function layOut({ vertices, lines }: FabricView): Drawing {
  const [width, top] = [PANEL_WIDTH - MARGIN.left - MARGIN.right, largest(vertices.map(({ level }) => level))];
  const levels = groupBy(vertices, ({ level }) => level);
  const places = vertices.map(({ name, level, position }) => ({
    name,
    level,
    room: width / (levels.get(level)?.length ?? 1),
    x: MARGIN.left + position * width,
    y: HEIGHT - MARGIN.bottom - (level / top) * (HEIGHT - MARGIN.top - MARGIN.bottom),
  }));
  // Switches that kept their factory description share a name.
  const namesakes = groupBy(places, ({ name }) => name);
  const ids = places.map((place) => [place.name, namesakes.get(place.name)?.indexOf(place)]);
  const bundles = groupBy(lines, ({ from, to }) => `${Math.min(from, to)} ${Math.max(from, to)}`);
  const strokes = [...bundles.values()].flatMap((bundle) =>
    bundle.map((line, lane) => {
      const [from, to] = [places[line.from], places[line.to]];
      const gap = Math.min(7, (0.7 * Math.min(from.room, to.room)) / bundle.length);
      const shift = (lane - (bundle.length - 1) / 2) * gap;
      const bow = from.level === to.level ? Math.min(MARGIN.top - 4, BOW * Math.abs(to.x - from.x) + 12) + shift : 0;
      const points = (bow ? [0, 0.1, 0.25, 0.5, 0.75, 0.9, 1] : [0, 1]).map((t) => ({
        x: from.x + t * (to.x - from.x) + shift,
        y: from.y + t * (to.y - from.y) - 4 * bow * t * (1 - t),
      }));
      return { line, key: JSON.stringify([ids[line.from], ids[line.to], lane]), points };
    }),
  );
  return { places, strokes };
}

/** Lines are too thin to hit, so a click takes the nearest. */
export function nearestStroke({ strokes }: Drawing, point: Point): Stroke {
  return minimumBy(strokes, ({ points }) =>
    Math.min(...points.slice(1).map((end, index) => distance(point, points[index], end))),
  );
}

function distance({ x, y }: Point, a: Point, b: Point): number {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const along = Math.min(1, Math.max(0, ((x - a.x) * dx + (y - a.y) * dy) / (dx ** 2 + dy ** 2 || 1)));
  return Math.hypot(x - a.x - along * dx, y - a.y - along * dy);
}
