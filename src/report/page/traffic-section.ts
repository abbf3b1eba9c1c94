import { GRAINS, type Grain } from '../../plan/views/views.js';
import { largest } from '../../support/arrays.js';
import { radios, toolbar } from './controls.js';
import { columns, element, fill, note, panel, section } from './dom.js';
import { heatMap, type Shade } from './heat-map.js';
import { hopBars, hopLegend, hopShares } from './hop-bars.js';
import { ramp } from './scales.js';
import type { Shown } from './shown.js';

const SHADES: Shade[] = ['bytes', 'meanHops'];
const PLURALS: Record<Grain, string> = { rank: 'ranks', node: 'nodes', switch: 'leaf switches' };

export function trafficSection(sides: readonly Shown[]): HTMLElement {
  // Who talks to whom by rank is the same under every placement, so the page opens on nodes.
  let [grain, shade]: [Grain, Shade] = ['node', 'bytes'];
  const [bars, maps, legend] = [element('div'), element('div'), element('div')];
  const hops = [...new Set(sides.flatMap(({ traffic }) => traffic.rank.byHops.map((entry) => entry.hops)))].sort(
    (a, b) => a - b,
  );
  if (hops.length === 0) return section('Traffic', note('No traffic is known.'));
  function draw(): void {
    const views = sides.map(({ traffic }) => traffic[grain]);
    const most = largest(views.map((view) => largest(view[shade])));
    const titles = sides.map(({ label }, side) =>
      views[side].perBin > 1 ? `${label}, in bins of ${views[side].perBin} ${PLURALS[grain]}` : label,
    );
    fill(bars, columns(...hopBars(views, hops, grain).map((chart, side) => panel(titles[side], chart))));
    fill(maps, columns(...views.map((view, side) => panel(titles[side], ...heatMap(view, grain, shade, most)))));
    fill(legend, shade === 'bytes' ? ramp('Bytes', most) : ramp('Mean switches crossed', most, String));
  }
  draw();
  const chooseGrain = (index: number): void => {
    grain = GRAINS[index];
    draw();
  };
  const chooseShade = (index: number): void => {
    shade = SHADES[index];
    draw();
  };
  return section(
    'Traffic',
    note('How far the bytes travel, and who sends them to whom. A hop is a switch crossed.'),
    hopLegend(hops),
    ...hopShares(sides, hops),
    toolbar(radios('Group by', GRAINS, chooseGrain, GRAINS.indexOf(grain))),
    bars,
    toolbar(radios('Shade by', ['bytes', 'hops'], chooseShade), legend),
    maps,
  );
}
