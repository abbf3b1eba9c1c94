import { Draft } from '../form/draft.js';

/** In round k a block moves 2^k ranks in `direction` if the distance that it has to go has bit k set. */
export function bruckRounds(ranks: number, direction: 1 | -1, landing: Draft['landing']): Draft {
  const draft = new Draft(ranks);
  const moved = (rank: number, steps: number): number => (rank + direction * steps + ranks) % ranks;
  for (let span = 1, round = 0; span < ranks; span *= 2, round++) {
    for (let holder = 0; holder < ranks; holder++) {
      for (let distance = span; distance < ranks; distance++) {
        const source = moved(holder, -(distance % span));
        if (distance & span) draft.carry(round, holder, moved(holder, span), source * ranks + moved(source, distance));
      }
    }
  }
  draft.landing = landing;
  return draft;
}
