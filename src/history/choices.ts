export const PLACEMENTS = ['slurm-order', 'switch-order', 'plan'] as const;
export type PlacementName = (typeof PLACEMENTS)[number];

/** The ways to run a job, simplest first. `srun` is the user's own line, which splace neither places nor binds. */
export const CHOICES = [
  'srun',
  'slurm-order',
  'slurm-order+tuning',
  'slurm-order+schedules',
  'switch-order',
  'switch-order+tuning',
  'switch-order+schedules',
  'plan',
  'plan+tuning',
  'plan+schedules',
] as const;
export type Choice = (typeof CHOICES)[number];

const LABELS: Record<PlacementName | 'srun', string> = {
  srun: 'plain srun',
  'slurm-order': "Slurm's order",
  'switch-order': 'switch order',
  plan: 'the plan',
};

/** One way to run the job on the nodes that it has now. */
export interface Candidate {
  /** Choices that come to the same thing on these nodes are one candidate. The first names it. */
  choices: Choice[];
  /** The time that its traffic is predicted to take, in any unit that all candidates and earlier runs share. */
  predicted?: number;
}

export function placementOf(choice: Choice): PlacementName | 'srun' {
  return PLACEMENTS.find((placement) => choice.startsWith(placement)) ?? 'srun';
}

/** How collectives run: by the library's defaults, by others of its algorithms, or by our schedules. */
export type Collectives = 'library' | 'tuning' | 'schedules';

export function collectivesOf(choice: Choice): Collectives {
  return (['tuning', 'schedules'] as const).find((name) => choice.endsWith(`+${name}`)) ?? 'library';
}

export function labelOf({ choices: [choice] }: Pick<Candidate, 'choices'>): string {
  const collectives = collectivesOf(choice);
  return LABELS[placementOf(choice)] + (collectives === 'library' ? '' : ` with ${collectives}`);
}

export function sharesChoice(a: Pick<Candidate, 'choices'>, b: Pick<Candidate, 'choices'>): boolean {
  return a.choices.some((choice) => b.choices.includes(choice));
}

export function sharesPlacement(a: Pick<Candidate, 'choices'>, b: Pick<Candidate, 'choices'>): boolean {
  return a.choices.some((choice) => b.choices.map(placementOf).includes(placementOf(choice)));
}

export type Predictions = Partial<Record<Choice, number>>;

export function predictionsOf(candidates: readonly Candidate[]): Predictions {
  const known = candidates.filter(({ predicted }) => predicted !== undefined);
  return Object.fromEntries(known.flatMap(({ choices, predicted }) => choices.map((choice) => [choice, predicted])));
}

export function predictedOf(
  { choices }: Pick<Candidate, 'choices'>,
  run: { predicted?: Predictions },
): number | undefined {
  return choices.map((choice) => run.predicted?.[choice]).find((predicted) => predicted !== undefined);
}
