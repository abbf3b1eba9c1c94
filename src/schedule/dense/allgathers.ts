import { hypercube, powerOfTwoIn } from '../../pattern/algorithms.js';
import type { Team } from './teams.js';

/** Moves all that the member at `owner` started with. Each of the two below returns how many rounds it took. */
export type Pass = (round: number, source: number, target: number, owner: number) => void;

export function passAround(team: Team, pass: Pass): number {
  const size = team.length;
  for (let round = 0; round < size - 1; round++)
    for (let position = 0; position < size; position++)
      pass(round, team[position], team[(position + 1) % size], (position - round + size) % size);
  return size - 1;
}

/** Members beyond a power of two go through a partner below it. */
export function passByDoubling(team: Team, pass: Pass): number {
  const core = powerOfTwoIn(team.length);
  const last = Math.log2(core) + 1;
  for (let extra = core; extra < team.length; extra++) {
    pass(0, team[extra], team[extra - core], extra);
    for (const owner of team.keys()) if (owner !== extra) pass(last, team[extra - core], team[extra], owner);
  }
  hypercube(core, (position, span) => {
    for (let held = position - (position % span), end = held + span; held < end; held++)
      for (let owner = held; owner < team.length; owner += core)
        pass(Math.log2(span) + 1, team[position], team[position ^ span], owner);
  });
  return last + 1;
}
