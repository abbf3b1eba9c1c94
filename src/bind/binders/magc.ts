// Phases 2 and 3 of MAGC as published (Mirsadeghi, 2017, chapter 5): CPU traffic onto the cores and GPU traffic onto the
// GPUs, each by Algorithm 5.1 and each blind to the other. The thesis has no adapters; here one goes with the GPU.
import { pathToCores } from '../../hardware/hardware.js';
import { range } from '../../support/arrays.js';
import { assignGreedily } from '../greedy.js';
import { type LocalTraffic, matrixOf } from '../local-traffic.js';
import type { NodeBinder, NodeKind } from '../node-binder.js';
import { layOutSeats, type Seat } from '../seats.js';
import { type LinkRoute, Wiring } from '../wiring.js';

export function magc({ hardware, request, seats }: NodeKind): NodeBinder {
  const { ranks: size } = request;
  const wiring = new Wiring(hardware);
  const coreSeats = layOutSeats({ ...hardware, gpus: [] }, request).seats;
  const gpuSeats = seats.toSorted((a, b) => (a.gpus[0]?.index ?? 0) - (b.gpus[0]?.index ?? 0));
  const paths = coreSeats.map(({ cores }, seat) => [
    ...pathToCores(cores),
    { id: `seat ${seat}`, bandwidth: Number.POSITIVE_INFINITY },
  ]);
  const coreRoutes = paths.flatMap((from) => paths.map((to) => wiring.alongTree(from, to)));
  const gpuRoutes = gpuSeats.flatMap((from) =>
    gpuSeats.map((to) => (from.gpus.length > 0 ? wiring.betweenGpus(from.gpus[0], to.gpus[0]) : [])),
  );
  const assign = (traffic: LocalTraffic, routes: LinkRoute[]): Int32Array =>
    assignGreedily({
      size,
      slowness: wiring.slowness,
      kinds: new Array<number>(size).fill(0),
      layers: [{ bytes: matrixOf({ ...traffic, offNode: [] }, range(size), size), routes }],
    });
  return ({ cpu, gpu }) => {
    const onCores = Array.from(assign(cpu, coreRoutes), (place) => coreSeats[place]);
    if (hardware.gpus.length === 0) return onCores;
    return Array.from(
      assign(gpu, gpuRoutes),
      (place, rank): Seat => ({ ...gpuSeats[place], cores: onCores[rank].cores, cpus: onCores[rank].cpus }),
    );
  };
}
