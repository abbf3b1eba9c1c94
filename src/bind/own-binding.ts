import { type Core, coresWith, type Gpu, type Hardware } from '../hardware/hardware.js';
import { minimumBy } from '../support/arrays.js';
import type { BindingOptions } from './binding.js';
import { assignAdapters, type Seat, type SeatRequest, seatsAround } from './seats.js';

/** The seat of each local rank around the CPUs or GPUs that the user named, or nothing if they name none that we know. */
export function seatsForOwnBinding(
  hardware: Hardware,
  request: SeatRequest,
  { ownCpus = [], ownGpus = [], binder }: BindingOptions,
): Seat[] | undefined {
  // Slurm starts a short list again.
  const byRank = (lists: number[][]): number[][] =>
    Array.from({ length: request.ranks }, (_, rank) => lists[rank % lists.length]);
  // Under cgroups Slurm counts within the grant, and otherwise on the node. The two agree for the node's first GPUs.
  if (ownGpus.length > 0 && hardware.gpus.every(({ index }, place) => index === place)) {
    const gpusOf = byRank(ownGpus).map((own) => hardware.gpus.filter(({ index }) => own.includes(index)));
    return seatsAround(hardware, gpusOf, request.cpusPerTask).seats;
  }
  if (ownCpus.length === 0 || binder === 'rank-order') return undefined;
  const seats = byRank(ownCpus).map((cpus): Seat => ({ cores: coresWith(hardware.cores, cpus), cpus, gpus: [] }));
  dealNearestGpus(hardware, seats, Math.min(request.gpusPerRank, hardware.gpus.length));
  assignAdapters(seats, hardware);
  return seats;
}

/** Each round deals every GPU once, nearest pairs first, so that GPUs are shared evenly even if the CPUs are not. */
function dealNearestGpus({ cores, gpus }: Hardware, seats: Seat[], each: number): void {
  const homes = new Map(gpus.map((gpu) => [gpu, coresWith(cores, gpu.cpus)]));
  const levels = [(core: Core) => core.cpus[0], (core: Core) => core.numa, (core: Core) => core.package];
  const distance = (seat: Seat, gpu: Gpu): number =>
    levels.filter((level) => !homes.get(gpu)?.some((near) => seat.cores.some((own) => level(own) === level(near))))
      .length;
  const pairs = seats.flatMap((seat) => gpus.map((gpu) => ({ seat, gpu, distance: distance(seat, gpu) })));
  const uses = new Map(gpus.map((gpu) => [gpu, 0]));
  const usesOf = (gpu: Gpu): number => uses.get(gpu) ?? 0;
  for (let dealt = 0; dealt < each * seats.length; dealt++) {
    const open = pairs.filter(({ seat, gpu }) => seat.gpus.length < each && !seat.gpus.includes(gpu));
    const { seat, gpu } = minimumBy(open, (pair) => usesOf(pair.gpu) * (levels.length + 1) + pair.distance);
    seat.gpus.push(gpu);
    uses.set(gpu, usesOf(gpu) + 1);
  }
}
