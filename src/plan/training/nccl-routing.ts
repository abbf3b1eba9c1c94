// Lays a training job's traffic on the network as NCCL sends it: over NVLink inside a domain, and along the rails outside.
import type { Network } from '../../fabric/network.js';
import { metricsOf } from '../../map/metrics.js';
import type { Placement } from '../../map/problem.js';
import { TrafficBuilder } from '../../pattern/traffic.js';
import type { WorkerTraffic } from '../../pattern/training/worker-traffic.js';
import { groupBy, largest, minimumBy } from '../../support/arrays.js';
import { loadsOn, type Routing } from '../routing.js';

/** A GB200's 900 GB/s of NVLink each way, against an adapter of 400 Gb/s. */
const NVLINK_SPEEDUP = 18;

export interface GpuNetwork {
  /** Its end `node * rails + k` is that node's adapter on rail k. */
  network: Network;
  rails: number;
  /** The NVLink domain of each node. */
  domainOf: Int32Array;
}

/** The routing's ranks are the workers, and its traffic is what the fabric carries, from the worker whose adapter sends it. */
export function routeAsNccl(
  { network, rails, domainOf }: GpuNetwork,
  { rings, messages }: WorkerTraffic,
  ofTasks: Placement,
): Routing {
  const perTask = messages.ranks / ofTasks.length;
  const placement = Int32Array.from({ length: messages.ranks }, (_, worker) => ofTasks[Math.floor(worker / perTask)]);
  const workersOn = groupBy(placement.keys(), (worker) => placement[worker]);
  const endOfRank = new Int32Array(placement.length);
  const workerAt = new Int32Array(network.nodeCount).fill(-1);
  for (const [node, workers] of workersOn) {
    for (const [local, worker] of workers.entries()) {
      endOfRank[worker] = node * rails + Math.min(local, Math.floor((local * rails) / workers.length));
      workerAt[endOfRank[worker]] = worker;
    }
  }
  const builder = new TrafficBuilder();
  const overNvlink = new Float64Array(2 * domainOf.length);
  const send = (source: number, target: number, bytes: number): void => {
    const from = placement[source];
    const to = placement[target];
    if (from === to) return;
    if (domainOf[from] === domainOf[to]) {
      overNvlink[2 * from] += bytes;
      overNvlink[2 * to + 1] += bytes;
      return;
    }
    // PXN: the message crosses NVLink first, and leaves on the target's rail.
    const relay = workerAt[from * rails + (endOfRank[target] % rails)];
    builder.add(relay < 0 ? source : relay, target, bytes);
  };
  for (const { members, bytes } of rings) {
    // A ring passes all its GPUs of a domain before it leaves, and each channel leaves by another of them.
    const stops = [...groupBy(members, (worker) => domainOf[placement[worker]]).values()];
    for (const [index, here] of stops.entries()) {
      const next = stops[(index + 1) % stops.length];
      const inside = next === here ? bytes : bytes * (1 - 1 / here.length);
      for (const [seat, worker] of here.entries()) send(worker, here[(seat + 1) % here.length], inside);
      if (next === here) continue;
      const channels = Math.max(here.length, next.length);
      for (let channel = 0; channel < channels; channel++)
        send(here[channel % here.length], next[channel % next.length], bytes / channels);
    }
  }
  const { start, targets, bytes, everyPair } = messages;
  for (let worker = 0; worker < messages.ranks; worker++) {
    for (let entry = start[worker]; entry < start[worker + 1]; entry++) send(worker, targets[entry], bytes[entry]);
    if (everyPair > 0) for (const sources of workersOn.values()) send(sources[0], worker, everyPair * sources.length);
  }
  const traffic = builder.build(messages.ranks);
  const nodeOfEnd = Int32Array.from(workerAt, (_, end) => Math.floor(end / rails));
  const ends = { network, placement, endOfRank, nodeOfEnd };
  const load = loadsOn(ends, traffic);
  const routing = { ...ends, traffic, load, metrics: metricsOf(network, load) };
  const busiestLink = largest(overNvlink) / (NVLINK_SPEEDUP * rails);
  if (busiestLink <= routing.metrics.busiestLink) return routing;
  const boundByNvlinkOf = Math.floor(minimumBy(overNvlink.keys(), (link) => -overNvlink[link]) / 2);
  return { ...routing, metrics: { ...routing.metrics, busiestLink }, boundByNvlinkOf };
}
