import type { Program } from '../../launch/program.js';
import type { FrameworkName, Training } from '../../launch/training.js';
import { lastValue } from '../../slurm/command-line.js';
import { accelerate } from './accelerate.js';
import { findCalls } from './calls.js';
import { deepspeed } from './deepspeed.js';
import type { Framework } from './framework.js';
import { patternIn } from './model-options.js';
import { jax, lightning, pytorch } from './python-tasks.js';
import { torchrun } from './torchrun.js';

type TrainingName = Exclude<FrameworkName, 'mpi'>;

/** The first that finds itself on a line has it. Launchers come before the scripts that they may start. */
const FRAMEWORKS: Record<TrainingName, Framework> = { torchrun, accelerate, deepspeed, lightning, jax, pytorch };

/** Nothing for a program that is taken to be MPI's, where each task is one rank and learns which from the launcher. */
export async function readTraining({ line, env }: Program, named?: FrameworkName): Promise<Training | undefined> {
  if (named === 'mpi') return undefined;
  const exported = [...(lastValue(line.options, 'export') ?? '').matchAll(/(\w+)=([^,]*)/g)].map((match) =>
    match.slice(1),
  );
  const program = { line, env: { ...env, ...Object.fromEntries(exported) } };
  const calls = await findCalls(program, named !== undefined);
  const pattern = calls.map(({ words }) => patternIn(words)).find(Boolean);
  for (const name of named ? [named] : (Object.keys(FRAMEWORKS) as TrainingName[])) {
    const framework = FRAMEWORKS[name];
    const [call, second] = calls.filter((one) => framework.findIn(one) >= 0);
    if (call === undefined && named === undefined) continue;
    // What a script seems to need is a guess, which the user's word replaces.
    const seen = name === 'pytorch' && named ? undefined : call;
    const reading = framework.read(program.env, seen, seen && framework.findIn(seen));
    const obstacle =
      reading.obstacle ?? (second && reading.isPerNode ? `the line runs ${name} more than once` : undefined);
    return { ...reading, framework: name, pattern, obstacle };
  }
  return undefined;
}
