import { type Core, coresWith } from '../hardware/hardware.js';
import { groupBy, minimumBy, sum } from '../support/arrays.js';

/** The smallest thing that is handed out: a whole core, or one hardware thread where cores do not suffice. */
interface Ticket {
  core: Core;
  cpus: number[];
}

export interface CpuShares {
  /** For each rank, in the order of the `homes` asked for. */
  shares: { cores: Core[]; cpus: number[] }[];
  /** Some cores serve more than one rank. */
  sharesCores: boolean;
}

/** Ever finer ways to group cores. */
const LEVELS: ((core: Core) => number | undefined)[] = [
  (core) => core.package,
  (core) => core.numa,
  ...[0, 1, 2].map((depth) => (core: Core) => core.caches[depth]),
];

/**
 * Gives each rank its CPUs, as near to its home as there is room, and within one cache where they fit. A home is the
 * cores nearest to the rank's GPU, or all of them.
 */
export function shareCpus(cores: Core[], homes: Core[][], cpusPerTask?: number): CpuShares {
  const threads = Math.min(...cores.map(({ cpus }) => cpus.length));
  const wanted = cpusPerTask === undefined ? evenShare(cores, homes) : Math.ceil(cpusPerTask / threads);
  const sharesCores = wanted * homes.length > cores.length;
  const need = sharesCores ? (cpusPerTask ?? 1) : wanted;
  const free = new Set(
    sharesCores ? threadTickets(cores, need * homes.length) : cores.map((core) => ({ core, cpus: core.cpus })),
  );
  const taken: Ticket[][] = [];
  const sameAs = (key: 'numa' | 'package') => (home: Core[]) =>
    cores.filter((core) => home.some((own) => own[key] === core[key]));
  for (const widen of [(home: Core[]) => home, sameAs('numa'), sameAs('package'), () => cores]) {
    const waiting = [...homes.keys()].filter((rank) => taken[rank] === undefined);
    for (const ranks of groupBy(waiting, (rank) =>
      widen(homes[rank])
        .map(({ cpus }) => cpus[0])
        .join(),
    ).values()) {
      const near = new Set(widen(homes[ranks[0]]));
      const tickets = [...free].filter(({ core }) => near.has(core));
      for (const [index, share] of spread(
        tickets,
        Math.min(ranks.length, Math.floor(tickets.length / need)),
        need,
      ).entries()) {
        taken[ranks[index]] = share;
        for (const ticket of share) free.delete(ticket);
      }
    }
  }
  const shares = taken.map((tickets) => {
    const cpus = [...new Set(tickets.flatMap((ticket) => ticket.cpus))].slice(0, cpusPerTask);
    return { cores: coresWith(cores, cpus), cpus: cpus.sort((a, b) => a - b) };
  });
  return { shares, sharesCores };
}

/** The most cores that every rank can have without leaving its NUMA domain. */
function evenShare(cores: Core[], homes: Core[][]): number {
  const most = Math.max(1, Math.floor(cores.length / homes.length));
  const domains = [...groupBy(cores, ({ numa }) => numa).values()];
  if (homes.every((home) => home.length === cores.length)) {
    if (homes.length < domains.length) return most;
    let share = most;
    while (share > 1 && sum(domains.map(({ length }) => Math.floor(length / share))) < homes.length) share--;
    return share;
  }
  const neighbours = groupBy(homes, (home) => [...new Set(home.map(({ numa }) => numa))].join());
  const rooms = [...neighbours.values()].map((ranks) => {
    const local = cores.filter(({ numa }) => ranks[0].some((core) => core.numa === numa));
    return Math.floor(local.length / ranks.length);
  });
  return Math.max(1, Math.min(most, ...rooms));
}

/** `count` single threads, spread so that no core gives two more than another. */
function threadTickets(cores: Core[], count: number): Ticket[] {
  const tickets = cores.flatMap((core, index) => {
    const own = Math.ceil(((index + 1) * count) / cores.length) - Math.ceil((index * count) / cores.length);
    const { length } = core.cpus;
    return Array.from({ length: own }, (_, turn) => ({
      core,
      cpus: [core.cpus[turn % length]],
      lap: Math.floor(turn / length),
    }));
  });
  // A thread's second use comes after all first uses, so that one rank does not get the same thread twice.
  return tickets.sort((a, b) => a.lap - b.lap);
}

/** Takes `count` shares of `need` tickets, evenly over the packages, domains and caches that can each hold a share. */
function spread(tickets: Ticket[], count: number, need: number, level = 0): Ticket[][] {
  if (count === 0) return [];
  const groups = level < LEVELS.length ? [...groupBy(tickets, ({ core }) => LEVELS[level](core)).values()] : [];
  const room = groups.map(({ length }) => Math.floor(length / need));
  if (sum(room) < count) {
    return Array.from({ length: count }, (_, share) => Math.floor((share * tickets.length) / count)).map((first) =>
      tickets.slice(first, first + need),
    );
  }
  const counts = groups.map(() => 0);
  for (let share = 0; share < count; share++) {
    counts[
      minimumBy(groups.keys(), (group) =>
        counts[group] < room[group] ? (counts[group] + 0.5) / groups[group].length : Number.POSITIVE_INFINITY,
      )
    ]++;
  }
  return groups.flatMap((group, index) => spread(group, counts[index], need, level + 1));
}
