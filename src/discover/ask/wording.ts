import { keyOf } from '../../fabric/paths/paths.js';
import { describeHosts } from '../../input/hostlist.js';
import { countOf } from '../../report/format.js';
import type { Testimony } from './combine.js';
import { SOURCES } from './sources.js';

export function describeTestimony({ paths, source, sources, silent, unplaced }: Testimony): string[] {
  const { hosts } = paths;
  const leaves = new Set(hosts.map(({ path }) => keyOf(path))).size;
  const domains = new Set(hosts.flatMap(({ domain }) => domain ?? [])).size;
  const passedOver = sources.filter(({ name, nodes }) => name !== source && nodes > 0 && SOURCES[name].shape);
  return [
    source
      ? `${SOURCES[source].title} put ${countOf(hosts.length, 'node')} on ${countOf(leaves, 'leaf', 'leaves')}.`
      : 'Flat: no node knows its switch. `splace fabric discover --measure` finds the leaves from timed traffic.',
    ...(domains > 0 ? [`There ${domains === 1 ? 'is' : 'are'} ${countOf(domains, 'NVLink domain')}.`] : []),
    ...passedOver.map(
      ({ name, nodes }) => `${SOURCES[name].title} place ${countOf(nodes, 'node')}; --source ${name} takes those.`,
    ),
    ...sources.flatMap(({ name, hung }) =>
      hung.length > 0 ? `Asking for ${SOURCES[name].title} took too long on ${describeHosts(hung)}.` : [],
    ),
    ...(unplaced.length > 0 ? [`Left out, since no switch is known: ${describeHosts(unplaced)}.`] : []),
    ...(silent.length > 0 ? [`Left out, since there was no answer: ${describeHosts(silent)}.`] : []),
  ];
}
