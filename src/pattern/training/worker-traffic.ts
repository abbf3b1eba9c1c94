import { sumTraffic, type Traffic, TrafficBuilder } from '../traffic.js';

/** Each member sends `bytes` to the next. */
export interface Ring {
  members: number[];
  bytes: number;
}

/** What the workers of a training job send. NCCL routes rings and single messages differently, so they are kept apart. */
export interface WorkerTraffic {
  rings: Ring[];
  messages: Traffic;
}

/** The same bytes between pairs, with each ring in the order of its members. */
export function flatten({ rings, messages }: WorkerTraffic): Traffic {
  const builder = new TrafficBuilder();
  for (const { members, bytes } of rings)
    for (const [seat, rank] of members.entries()) builder.add(rank, members[(seat + 1) % members.length], bytes);
  builder.addAll(messages);
  return builder.build(messages.ranks);
}

/** Gives nothing where the parts count different workers. */
export function sumWorkerTraffic(parts: readonly WorkerTraffic[]): WorkerTraffic | undefined {
  const messages = parts.map((part) => part.messages);
  const [{ ranks }] = messages;
  if (messages.some((part) => part.ranks !== ranks)) return undefined;
  return { rings: parts.flatMap(({ rings }) => rings), messages: sumTraffic(messages, ranks) };
}
