import {
  type Core,
  coresWith,
  type Device,
  DOMAIN_DEPTH,
  type Gpu,
  type Hardware,
  linksInCommon,
  type NetworkAdapter,
  pathToCores,
  type TreeLink,
} from '../hardware/hardware.js';
import { groupBy, minimumBy } from '../support/arrays.js';
import { shareCpus } from './cpu-shares.js';

/** Cores, GPUs and an adapter that belong together. Which rank gets which seat is decided later, by the traffic. */
export interface Seat {
  cores: Core[];
  cpus: number[];
  gpus: Gpu[];
  adapter?: NetworkAdapter;
}

export interface SeatRequest {
  ranks: number;
  cpusPerTask?: number;
  gpusPerRank: number;
}

/** An even layout in the order of the hardware, with each seat in one NUMA domain wherever that can be done. */
export function layOutSeats(
  hardware: Hardware,
  { ranks, cpusPerTask, gpusPerRank }: SeatRequest,
): { seats: Seat[]; sharesCores: boolean } {
  const place = ({ cpus }: Gpu): number => hardware.cores.findIndex((core) => cpus.includes(core.cpus[0]));
  const gpus = hardware.gpus.toSorted((a, b) => place(a) - place(b) || a.index - b.index);
  const gpusOf = Array.from({ length: ranks }, (_, seat) => gpusOfSeat(gpus, seat, ranks, gpusPerRank));
  return seatsAround(hardware, gpusOf, cpusPerTask);
}

/** A seat for each of these sets of GPUs, with the cores and the adapter nearest to it. */
export function seatsAround(
  hardware: Hardware,
  gpusOf: Gpu[][],
  cpusPerTask?: number,
): { seats: Seat[]; sharesCores: boolean } {
  const { cores } = hardware;
  const homeOf = (devices: Device[]): Core[] => {
    const near = coresWith(
      cores,
      devices.flatMap(({ cpus }) => cpus),
    );
    return near.length > 0 ? near : cores;
  };
  const { shares, sharesCores } =
    cores.length > 0
      ? shareCpus(cores, gpusOf.map(homeOf), cpusPerTask)
      : { shares: gpusOf.map(() => ({ cores: [], cpus: [] })), sharesCores: false };
  const seats = shares.map((share, seat): Seat => ({ ...share, gpus: gpusOf[seat] }));
  assignAdapters(seats, hardware);
  return { seats, sharesCores };
}

/** Where a seat's traffic to other nodes starts. */
export function originOf({ gpus, cores }: Seat): TreeLink[] {
  return gpus[0]?.path ?? pathToCores(cores).slice(0, DOMAIN_DEPTH);
}

function gpusOfSeat(gpus: Gpu[], seat: number, seats: number, each: number): Gpu[] {
  const count = Math.min(each, gpus.length);
  const lots = Math.floor(gpus.length / count);
  if (count === 0 || !(lots > 0)) return [];
  // With lots left over, the seats are spread over the node; with too few, neighbouring seats share.
  const first = Math.floor((seat * lots) / seats) * count;
  return gpus.slice(first, first + count);
}

/** Where every GPU has an adapter behind its own PCIe switch, any others are for storage and management. */
function computeAdapters({ gpus, adapters }: Hardware): NetworkAdapter[] {
  const isBeside = (gpu: Gpu, adapter: NetworkAdapter): boolean =>
    linksInCommon(gpu.path, adapter.path) > DOMAIN_DEPTH + 1;
  const allHaveOne = gpus.length > 0 && gpus.every((gpu) => adapters.some((adapter) => isBeside(gpu, adapter)));
  return allHaveOne ? adapters.filter((adapter) => gpus.some((gpu) => isBeside(gpu, adapter))) : adapters;
}

/** Whether several adapters are each the nearest to one of these GPUs, so that naming one would lose the others. */
function spanAdapters(gpus: Gpu[], adapters: NetworkAdapter[]): boolean {
  const nearest = gpus.flatMap(({ path }) => {
    const most = Math.max(...adapters.map((adapter) => linksInCommon(path, adapter.path)));
    return adapters.filter((adapter) => linksInCommon(path, adapter.path) === most);
  });
  return gpus.length > 1 && new Set(nearest).size > 1;
}

/** Gives each seat the nearest adapter that does not have its share yet, among those of the seat's own domain if any. */
export function assignAdapters(seats: Seat[], hardware: Hardware): void {
  const adapters = computeAdapters(hardware);
  if (adapters.length === 0) return;
  const inCommon = (seat: Seat, { path }: Device): number => linksInCommon(originOf(seat), path);
  const nearness = (seat: Seat): number =>
    Math.min(DOMAIN_DEPTH, Math.max(...adapters.map((adapter) => inCommon(seat, adapter))));
  const choices = (seat: Seat): NetworkAdapter[] =>
    adapters.filter((adapter) => inCommon(seat, adapter) >= nearness(seat));
  const uses = new Map(adapters.map((adapter) => [adapter, 0]));
  const usesOf = (adapter: NetworkAdapter): number => uses.get(adapter) ?? 0;
  const groups = groupBy(
    seats.filter(({ gpus }) => !spanAdapters(gpus, adapters)).sort((a, b) => nearness(b) - nearness(a)),
    (seat) =>
      choices(seat)
        .map(({ name }) => name)
        .join(),
  );
  for (const members of groups.values()) {
    const candidates = choices(members[0]);
    // Too few ranks to use them all: left alone, the library spreads each rank's messages over several.
    if (hardware.gpus.length === 0 && members.length < candidates.length) continue;
    const waiting = new Set(members);
    // Round by round, each of the least used adapters goes to the seat that is nearest to it.
    while (waiting.size > 0) {
      const least = Math.min(...candidates.map(usesOf));
      const pairs = candidates
        .filter((adapter) => usesOf(adapter) === least)
        .flatMap((adapter) => [...waiting].map((seat) => ({ seat, adapter })));
      const { seat, adapter } = minimumBy(pairs, (pair) => -inCommon(pair.seat, pair.adapter));
      seat.adapter = adapter;
      uses.set(adapter, least + 1);
      waiting.delete(seat);
    }
  }
}
