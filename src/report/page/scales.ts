import * as Plot from '@observablehq/plot';
import { formatBytes } from '../format.js';

export const PANEL_WIDTH = 560;
export const IDLE = '#d5d9de';
export const INK = '#1c2430';
export const ACCENT = '#0072b2';
export const STYLE = { fontSize: '12px', fontFamily: 'inherit' };

/** More is always darker, so the order survives any colour blindness, and grey print. */
export function darkening(most: number): Plot.ScaleOptions {
  return { type: 'linear', scheme: 'inferno', domain: [0, most || 1], range: [0.9, 0.1] };
}

export function ramp(
  label: string,
  most: number,
  tickFormat: (value: number) => string = formatBytes,
): HTMLElement | SVGSVGElement {
  const ticks = [0, most / 2, most];
  return Plot.legend({
    color: darkening(most),
    label,
    ticks,
    tickFormat,
    width: 300,
    marginLeft: 14,
    marginRight: 40,
    style: STYLE,
  });
}

/** Round numbers of binary units, from 0 up to `most`. */
export function byteTicks(most: number): number[] {
  const step = 2 ** Math.max(0, Math.ceil(Math.log2(most / 5)));
  return Array.from({ length: Math.floor(most / step) + 1 }, (_, index) => index * step);
}

export function shorten(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

/** An axis of bins that names a few of them, each by its first member. */
export function binAxis(labels: readonly string[]): Plot.ScaleOptions {
  const domain = [...labels.keys()];
  const longest = Math.min(10, Math.max(...labels.map((label) => firstOf(label).length)));
  const step = 2 ** Math.ceil(Math.log2(Math.max(1, (labels.length * (longest + 2)) / 56)));
  const ticks = domain.filter((bin) => bin % step === 0);
  return { type: 'band', domain, ticks, tickFormat: (bin: number) => shorten(firstOf(labels[bin]), 10) };
}

export function firstOf(label: string): string {
  return label.split(' … ')[0];
}

export function percent(share: number): string {
  return share > 0 && share < 0.005 ? '<1%' : `${Math.round(100 * share)}%`;
}
