import type { Discovery } from './discovery.js';

/** Whether a newer discovery asked the same question of all the hosts of an older one, which then adds nothing. */
export function isReplacedBy(older: Discovery, newer: Discovery): boolean {
  // Nodes that name no switch may only have lost the means to, whereas a measurement that finds none is evidence.
  const isSilent = ({ kind, paths }: Discovery): boolean => kind === 'named' && paths.shape === 'flat';
  if (older.kind !== newer.kind || (isSilent(newer) && !isSilent(older))) return false;
  const found = new Map(newer.paths.hosts.map((entry) => [entry.host, entry]));
  return older.paths.hosts.every(({ host, domain }) => (domain ? found.get(host)?.domain : found.has(host)));
}
