import { escapeName, type HostPath, keyOf, type Paths } from '../../fabric/paths/paths.js';
import { limits } from '../../input/limits.js';
import { minimumBy } from '../../support/arrays.js';
import type { NodeAnswers } from './ask-nodes.js';
import type { Place } from './source.js';
import { SOURCE_NAMES, SOURCES, type SourceName } from './sources.js';

/** What the nodes know, put together. */
export interface Testimony {
  paths: Paths;
  /** The one that gave the switches. */
  source?: SourceName;
  /** For each source that was asked, the number of nodes that it placed, and those on which its command hung. */
  sources: { name: SourceName; nodes: number; hung: string[] }[];
  silent: string[];
  /** They answered, but the source does not know them. They are not in the paths, and nor are the silent ones. */
  unplaced: string[];
}

/** Switches come from one source alone, since two would call one switch by different names. */
export function combineAnswers(hosts: string[], answers: Map<string, NodeAnswers>, device?: string): Testimony {
  const answering = hosts.filter((host) => answers.has(host));
  const asked = SOURCE_NAMES.filter((name) => answers.get(answering[0])?.has(name));
  const readings = asked.map((name) => {
    const places = new Map<string, Place>();
    for (const host of answering) {
      const output = answers.get(host)?.get(name);
      const place = typeof output === 'string' ? SOURCES[name].read(output, { host, device }) : undefined;
      if (place && fitsInFile(place)) places.set(host, place);
    }
    return { name, places, hung: answering.filter((host) => answers.get(host)?.get(name) === null) };
  });
  const candidates = readings.filter(({ name, places }) => SOURCES[name].shape && places.size > 0);
  const telling = candidates.filter(({ places }) => !isOneBareSwitch(places));
  const chosen =
    candidates.length > 0
      ? minimumBy(telling.length > 0 ? telling : candidates, ({ places }) => -places.size)
      : undefined;
  const entryOf = (host: string): HostPath => {
    const [domain] = readings.flatMap(({ places }) => places.get(host)?.domain ?? []);
    return { host, path: chosen?.places.get(host)?.path?.map(escapeName) ?? [], domain: domain && escapeName(domain) };
  };
  const isPlaced = (host: string): boolean => chosen?.places.has(host) ?? true;
  return {
    paths: { shape: chosen ? SOURCES[chosen.name].shape : 'flat', hosts: answering.filter(isPlaced).map(entryOf) },
    source: chosen?.name,
    sources: readings.map(({ name, places, hung }) => ({ name, nodes: places.size, hung })),
    silent: hosts.filter((host) => !answers.has(host)),
    unplaced: answering.filter((host) => !isPlaced(host)),
  };
}

function fitsInFile({ path = [] }: Place): boolean {
  const { length } = keyOf(path.map(escapeName));
  return length < limits['characters in a path of switches'] && path.length <= limits['levels of nesting'];
}

/** Sites that have no topology to give often put all nodes on one switch, with nothing above it. */
function isOneBareSwitch(places: Map<string, Place>): boolean {
  const paths = [...places.values()].map(({ path = [] }) => path);
  return paths[0].length === 1 && new Set(paths.map(keyOf)).size === 1;
}
