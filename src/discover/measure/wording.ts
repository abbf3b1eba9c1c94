import { keyOf } from '../../fabric/paths/paths.js';
import { compressHostlist } from '../../input/hostlist.js';
import { countOf, formatBytes, formatTable } from '../../report/format.js';
import type { Flatness } from '../infer/branch.js';
import type { Measurement } from './measurement.js';
import type { Bounds } from './pacer.js';

export const FLAG_OF_BOUND: Record<keyof Bounds, string> = { seconds: '--max-time', bytes: '--max-bytes' };

const WHY_FLAT: Record<Flatness, string> = {
  'no-taper': 'there is no taper between these nodes, so it does not matter which of them share a leaf',
  'no-structure': 'flows slow one another, but no grouping into leaves explains it',
  unknown: 'no structure had shown by the end',
};

export function describeMeasurement(measurement: Measurement): string[] {
  const { flatness, linkRate, leaves, alone, slow, confidence, doubtful, stoppedBy } = measurement;
  const { seconds, probes, rounds, bytes } = measurement;
  const rows = leaves.map(({ path, hosts, uplinkRate }) => [
    keyOf(path),
    compressHostlist(hosts),
    ...(uplinkRate ? [formatRate(uplinkRate), `${((hosts.length * linkRate) / uplinkRate).toFixed(1)}:1`] : ['-', '-']),
  ]);
  return [
    ...(flatness ? [`Flat: ${WHY_FLAT[flatness]}.`] : formatTable([['Leaf', 'Nodes', 'Uplink', 'Taper'], ...rows], 2)),
    ...(alone.length > 0 ? [`No leaf was found for ${compressHostlist(alone)}, so each is given its own.`] : []),
    `A node's link carries ${formatRate(linkRate)}${slow.length > 0 ? `, but less on ${compressHostlist(slow)}` : ''}.`,
    `Confidence ${Math.floor(1000 * confidence) / 10}%, from ${countOf(probes, 'probe')} in ${countOf(rounds, 'round')}: ${formatBytes(bytes)} in ${seconds.toFixed(1)} s.`,
    ...(doubtful.length > 0 ? [`The leaves of ${compressHostlist(doubtful)} are in doubt.`] : []),
    ...(stoppedBy ? [`It stopped at ${FLAG_OF_BOUND[stoppedBy]}, and this is what it had by then.`] : []),
  ];
}

function formatRate(gigabits: number): string {
  return gigabits < 1 ? `${Number((1000 * gigabits).toPrecision(3))} Mb/s` : `${gigabits} Gb/s`;
}
