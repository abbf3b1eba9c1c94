import { bucketsOf, largest } from '../../support/arrays.js';
import { SplaceError } from '../../support/errors.js';
import { RECEIVE, type Schedule, SEND } from './schedule.js';

/** A schedule that would not do what its collective must. It is never the user's fault. */
export class ScheduleFault extends SplaceError {}

export function ranksOfSteps({ stepStart, kind }: Schedule): Int32Array {
  const rankOf = new Int32Array(kind.length);
  for (let rank = 0; rank + 1 < stepStart.length; rank++) rankOf.fill(rank, stepStart[rank], stepStart[rank + 1]);
  return rankOf;
}

/** The step at the other end of each message, and -1 for a copy. Every message must have just one match. */
export function pairSteps(schedule: Schedule, rankOf: Int32Array): Int32Array {
  const { stepStart, kind, peer, tag } = schedule;
  const ranks = stepStart.length - 1;
  const tags = largest(tag) + 1;
  const fault = (step: number, cause: string): ScheduleFault =>
    new ScheduleFault(`rank ${rankOf[step]} has ${cause} rank ${peer[step]}`);
  const stray = peer.findIndex((other, step) => other < 0 || other >= ranks || tag[step] < 0);
  if (stray >= 0) throw fault(stray, 'a bad tag or no such peer as');
  const arriving = bucketsOf(
    kind.map((what, step) => (what === SEND ? peer[step] : ranks)),
    ranks + 1,
  );
  const partner = new Int32Array(kind.length).fill(-1);
  const posted = new Map<number, number>();
  for (let rank = 0; rank < ranks; rank++) {
    for (let step = stepStart[rank]; step < stepStart[rank + 1]; step++) {
      if (kind[step] !== RECEIVE) continue;
      if (posted.has(peer[step] * tags + tag[step])) throw fault(step, 'two receives with one tag from');
      posted.set(peer[step] * tags + tag[step], step);
    }
    for (let index = arriving.start[rank]; index < arriving.start[rank + 1]; index++) {
      const send = arriving.members[index];
      const receive = posted.get(rankOf[send] * tags + tag[send]);
      if (receive === undefined || partner[receive] >= 0) throw fault(send, 'a send that is not received by');
      partner[send] = receive;
      partner[receive] = send;
    }
    for (const step of posted.values()) if (partner[step] < 0) throw fault(step, 'a receive that is not sent by');
    posted.clear();
  }
  return partner;
}
