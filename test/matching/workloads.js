import { Search } from '../../src/matching/queue.ts';
import { ARRIVAL, RECEIVE, WorkloadBuilder } from '../../src/matching/workload.ts';

/** Events at rank 0, in this order. One with `cancels` withdraws the receive of that number. */
export function workloadOf(events, ranks = 16) {
  const builder = new WorkloadBuilder(ranks);
  for (const size of [ranks, ranks, 2]) builder.addCommunicator(size);
  for (const [time, { cancels, ...event }] of events.entries()) {
    if (cancels === undefined) builder.add({ time, rank: 0, communicator: 0, source: 0, tag: 0, ...event });
    else builder.addCancel(time, cancels);
  }
  return builder.build();
}

/** Messages that all arrive, and are then received newest first. */
export const drained = (messages) => [
  ...messages.map((message) => ({ ...message, kind: ARRIVAL })),
  ...messages.map((message) => ({ ...message, kind: RECEIVE })).reverse(),
];

/** So many messages from each source, each with its own tag. */
export const loaded = (loads) =>
  loads.flatMap((load, source) => Array.from({ length: load }, (_, tag) => ({ source, tag })));

export const searchOf = (events) => new Search(workloadOf(events).inboxOf(0));

/** A trace in which rank 0 takes rank 1's messages newest first. */
export function floodTrace(count) {
  const tags = [...Array(count).keys()];
  return [
    'splace-trace 1',
    'ranks 2',
    `rank 0 ${count}`,
    'communicator 77 2',
    ...tags.map((tag) => `receive ${count + tag} 0 1 ${count - 1 - tag}`),
    `rank 1 ${count}`,
    'communicator 77 2',
    ...tags.map((tag) => `send ${tag} 0 1 ${tag} 0`),
    'end\n',
  ].join('\n');
}
