import * as Plot from '@observablehq/plot';
import { formatBytes } from '../format.js';
import { type Drawing, HEIGHT, nearestStroke, type Stroke } from './fabric-geometry.js';
import { ACCENT, darkening, firstOf, IDLE, INK, PANEL_WIDTH, STYLE, shorten } from './scales.js';

const CHARACTER_WIDTH = 7;
const HALO = { fill: INK, stroke: 'white', strokeWidth: 4 };

/** Load is shown twice, as darkness and as width. */
export function plotFabric(
  drawing: Drawing,
  most: number,
  chosen: Stroke | undefined,
  choose: (stroke: Stroke) => void,
): Element {
  const { places } = drawing;
  const strokes = drawing.strokes.toSorted((a, b) => a.line.load - b.line.load);
  const widest = strokes.length > 300 ? 2 : 3.5;
  const draw = (some: Stroke[], options: Plot.LineOptions): Plot.Line =>
    Plot.line(
      some.flatMap(({ points, line }, z) => points.map((point) => ({ ...point, z, line }))),
      { x: 'x', y: 'y', z: 'z', ...options },
    );
  const loaded: Plot.LineOptions = {
    stroke: ({ line }) => line.load,
    strokeWidth: ({ line }) => 0.6 + (widest * line.load) / most,
    title: ({ line }) => `${line.name}: ${formatBytes(line.bytes)}`,
  };
  const marked = chosen ? [chosen] : [];
  const plot = Plot.plot({
    width: PANEL_WIDTH,
    height: HEIGHT,
    style: STYLE,
    ariaLabel: 'Links coloured by load',
    x: { type: 'identity', axis: null },
    y: { type: 'identity', axis: null },
    r: { type: 'identity' },
    color: darkening(most),
    marks: [
      draw(
        strokes.filter(({ line }) => line.load === 0),
        { stroke: IDLE, strokeWidth: 1 },
      ),
      draw(
        strokes.filter(({ line }) => line.load > 0),
        loaded,
      ),
      draw(marked, { stroke: ACCENT, strokeWidth: widest + 8 }),
      draw(marked, { stroke: 'white', strokeWidth: widest + 4 }),
      draw(marked, loaded),
      Plot.dot(
        places.filter(({ level }) => level === 0),
        { x: 'x', y: 'y', r: ({ room }) => Math.min(5, room / 2.6), fill: INK, title: 'name' },
      ),
      Plot.dot(
        places.filter(({ level }) => level > 0),
        {
          x: 'x',
          y: 'y',
          r: ({ room }) => Math.min(8, room / 2.4),
          symbol: 'square',
          fill: 'white',
          stroke: INK,
          title: 'name',
        },
      ),
      ...labelsOf(places),
    ],
  });
  plot.addEventListener('click', (event) => {
    const { clientX, clientY } = event as MouseEvent;
    const { left, top, width } = plot.getBoundingClientRect();
    const zoom = PANEL_WIDTH / width;
    choose(nearestStroke(drawing, { x: (clientX - left) * zoom, y: (clientY - top) * zoom }));
  });
  return plot;
}

/** As many names as there is room for. */
function labelsOf(places: Drawing['places']): Plot.Text[] {
  const text = ({ name }: { name: string }): string => shorten(firstOf(name), 12);
  const spaced = (level: number, needed: (row: typeof places) => number): typeof places => {
    const row = places.filter((place) => place.level === level);
    const step = Math.ceil(needed(row) / row[0].room);
    return row.filter((_, index) => index % step === Math.floor(step / 2));
  };
  const longest = (row: typeof places): number =>
    CHARACTER_WIDTH * (1 + Math.max(...row.map((place) => text(place).length)));
  const switches = [...new Set(places.map(({ level }) => level))].flatMap((level) =>
    level === 0 ? [] : spaced(level, longest),
  );
  return [
    Plot.text(
      spaced(0, () => 20),
      { x: 'x', y: 'y', text, dy: 10, rotate: -55, textAnchor: 'end', fontSize: 11 },
    ),
    Plot.text(switches, { x: 'x', y: 'y', text, dy: -17, ...HALO }),
  ];
}
