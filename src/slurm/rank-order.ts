import { locateHosts } from '../fabric/readers/slurm-torus.js';
import { expandHostlist } from '../input/hostlist.js';
import { largest } from '../support/arrays.js';
import { controller, queryConfig } from './queries.js';
import { recordsOf } from './records.js';
import { isPartitionListed, queryTopologyDetails, queryTopologyName, showTopology } from './topology.js';
import { orderOnTorus } from './torus-order.js';
import { FIRST_TO_RANK_BY_TOPOLOGY, releaseOf } from './versions.js';

/**
 * A job's hosts, given as in `SLURM_JOB_NODELIST`, in the order in which srun numbers its blocks of ranks by default.
 * Gives nothing where that is not sure. On a ring or a torus the order depends on all of the job's hosts, so for a step
 * on some of them, pass all and drop the rest afterwards.
 */
export async function queryRankOrder(
  hosts: readonly string[],
  partition: string | undefined,
): Promise<string[] | undefined> {
  if (hosts.length < 2) return [...hosts];
  const setting = await queryConfig();
  if (setting === undefined) return undefined;
  const ranksByTopology =
    releaseOf(setting('SLURM_VERSION')) >= FIRST_TO_RANK_BY_TOPOLOGY &&
    setting('SelectType') === 'select/cons_tres' &&
    !/CR_NO_DIST_TOPO_BLOCK/i.test(setting('SelectTypeParameters'));
  if (!ranksByTopology) return [...hosts];
  // That variable has scontrol cut its lines short.
  if (process.env.SLURM_TOPO_LEN !== undefined || !(await isPartitionListed(partition))) return undefined;
  const groups = await queryGroups(hosts, await queryTopologyName(partition));
  if (groups === undefined || controller.isSilent) return undefined;
  // A host under two leaves goes with the first, and one that the topology lacks goes before all others.
  const ordered = new Set(groups.flat());
  return [...hosts.filter((host) => !ordered.has(host)), ...ordered];
}

/** The job's hosts in each leaf, block, ring or torus, all in Slurm's order. */
async function queryGroups(hosts: readonly string[], name: string | undefined): Promise<string[][] | undefined> {
  const text = await showTopology(name);
  const records = recordsOf(text);
  const indexOf = new Map(hosts.map((host, index) => [host, index]));
  const nodesOf = ({ Nodes = '(null)' }: Record<string, string>): string[] =>
    Nodes === '(null)' ? [] : expandHostlist(Nodes);
  const units = records.filter(({ BlockName, Level }) => BlockName !== undefined || Level === '0');
  if (units.length > 0) {
    const byIndex = (a: string, b: string): number => (indexOf.get(a) ?? 0) - (indexOf.get(b) ?? 0);
    return units.map((unit) =>
      nodesOf(unit)
        .filter((host) => indexOf.has(host))
        .sort(byIndex),
    );
  }
  const rings = records.filter(({ RingName }) => RingName !== undefined);
  if (rings.length > 0) return rings.map((ring) => orderOnRing(nodesOf(ring), (host) => indexOf.has(host)));
  const details = await queryTopologyDetails(name);
  if (details === undefined) return undefined;
  if (text.trim() === '') return details.flat?.ranksByName ? orderByName(hosts) : [];
  const toruses = details.toruses.map((torus) => orderOnTorus(torus.dims, locateHosts(torus), new Set(hosts)));
  return toruses.length > 0 && toruses.every((order) => order !== undefined) ? toruses : undefined;
}

/** A job that holds both ends of the ring's list starts after its first gap. */
function orderOnRing(ring: string[], isHeld: (host: string) => boolean): string[] {
  const held = ring.map(isHeld);
  const start = held[0] && held.at(-1) ? Math.max(0, held.indexOf(false)) : 0;
  return [...ring.slice(start), ...ring.slice(0, start)].filter(isHeld);
}

/** Slurm compares names with their numbers as numbers, except for those with a leading zero. */
function orderByName(hosts: readonly string[]): string[][] | undefined {
  const width = largest(hosts.map((host) => host.length));
  const padded = (host: string): string => host.replace(/\d+/g, (digits) => digits.padStart(width, '0'));
  const byNumber = hosts.toSorted((a, b) => (padded(a) < padded(b) ? -1 : 1));
  const byText = hosts.toSorted();
  const hasLeadingZero = hosts.some((host) => /(?<!\d)0\d/.test(host));
  return !hasLeadingZero || byNumber.every((host, index) => host === byText[index]) ? [byNumber] : undefined;
}
