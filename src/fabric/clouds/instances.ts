import { describeHosts, isHostName } from '../../input/hostlist.js';
import { checkLimit } from '../../input/limits.js';
import { linesOf, type Source } from '../../input/source.js';
import { at, type ErrorDetails, excerpt, InputError } from '../../support/errors.js';
import type { Notices } from '../../support/notices.js';
import type { Fabric } from '../fabric.js';
import { buildPaths } from '../paths/build-paths.js';
import { escapeName, keyOf } from '../paths/paths.js';

/** A machine as a cloud lists it. */
export interface Instance {
  name: string;
  zone?: string;
  /** Empty where the cloud does not tell. */
  path: string[];
  domain?: string;
}

interface Listing {
  instances: Instance[];
  /** The last page in the file points to another. */
  hasMorePages?: boolean;
  /** Why a cloud may give no place, and what to do. */
  hint: string;
}

export function buildInstances({ instances, hasMorePages, hint }: Listing, source: Source, notices: Notices): Fabric {
  const file = source.name;
  const placed = new Map<string, Instance>();
  for (const instance of instances.filter(({ path }) => path.length > 0)) {
    const { name, path } = instance;
    at({ file }, () => checkLimit('levels of nesting', path.length));
    at({ file }, () => checkLimit('characters in a host name', name.length));
    if (!isHostName(name)) throw new InputError(`${excerpt(name)} is no host name`, placeOf(name, source));
    if (keyOf(placed.get(name)?.path ?? path) !== keyOf(path))
      throw new InputError(`${name} is listed in two places`, placeOf(name, source));
    placed.set(name, instance);
  }
  if (placed.size === 0) throw new InputError('it gives the place of no instance', { file, hint });
  const unplaced = instances.flatMap(({ name }) => (placed.has(name) ? [] : name));
  if (unplaced.length > 0) notices.inform(`${file} gives no place for ${describeHosts(unplaced)}; leaving those out`);
  if (hasMorePages) notices.inform(`${file} ends with the token of a further page, so instances may be missing`);
  // A place is named within its zone.
  const hasZones = new Set([...placed.values()].flatMap(({ zone }) => zone ?? [])).size > 1;
  const hosts = [...placed.values()].map(({ name, zone, path, domain }) => ({
    host: name,
    path: (hasZones && zone ? [zone, ...path] : path).map(escapeName),
    domain,
  }));
  return buildPaths({ hosts }, file);
}

/** The last line that has this text. */
export function placeOf(text: string, source: Source): ErrorDetails {
  let line: number | undefined;
  for (const next of linesOf(source)) if (next.text.includes(text)) line = next.line;
  return { file: source.name, line };
}
