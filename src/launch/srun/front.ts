// What stands between srun and the program: the rank helper where it can run, and else as little as restores the variables.
import { existsSync, lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { lastValue } from '../../slurm/command-line.js';
import { packagePath } from '../../support/package-path.js';
import type { PlacedDecision } from '../decision.js';
import type { SiteFacts } from '../facts.js';
import { helperNamed } from '../helper/build.js';
import { helperOptions } from '../helper/words.js';
import { commandForEnv, type Program, usesBroadcast, usesContainer } from '../program.js';
import type { Step } from './step.js';

/** Only `helper` bears the program's name. `shell` tries the helper, and goes on without it. */
export type Front = 'helper' | 'shell' | 'env' | 'none';

export function frontOf({ request }: Step, { helper }: PlacedDecision, { limits }: SiteFacts): Front {
  if (helper !== undefined) return limits.mayLackHelper ? 'shell' : 'helper';
  return usesBroadcast(request) || usesContainer(request) ? 'none' : 'env';
}

/** Slurm's own `--container` takes a bundle, which need not have a shell. */
export function lacksShell({ line, env }: Program): boolean {
  const bundle = lastValue(line.options, 'container') ?? env.SRUN_CONTAINER ?? env.SLURM_CONTAINER;
  if (!bundle) return false;
  const bin = join(bundle, 'rootfs/bin');
  // The link to the shell may lead to a path that only the container has.
  return !existsSync(bin) || lstatSync(join(bin, 'sh'), { throwIfNoEntry: false }) === undefined;
}

/** The command that srun is given. `seen` has the variables to set and to unset in each task. */
export function withFront(
  step: Step,
  decision: PlacedDecision,
  facts: SiteFacts,
  seen: NodeJS.ProcessEnv,
  program: string[],
): string[] {
  const { request, cache, layout } = step;
  const { helper } = decision;
  const front = frontOf(step, decision, facts);
  const unset = Object.keys(seen).filter((name) => seen[name] === undefined);
  const set = Object.entries(seen).flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`));
  if (helper === undefined) {
    const own = program === request.line.command ? commandForEnv(request) : program;
    return front === 'env' ? ['env', ...unset.map((name) => `--unset=${name}`), ...set, ...own] : guarded(program);
  }
  return [
    ...(front === 'shell'
      ? ['/bin/sh', '-c', helperTrial(), helper]
      : [helperNamed(cache, helper, request.line.command[0])]),
    ...helperOptions(request, decision, facts, { cache, rankVariable: 'SLURM_PROCID', assumed: facts.survey }),
    ...(layout?.kindRecords ?? []).map((path) => `--kinds=${path}`),
    ...(layout?.gpusPerNode ? ['--own-gpus'] : []),
    ...(front === 'shell' && request.isQuiet ? ['--quiet'] : []),
    ...unset.map((name) => `--unset=${name}`),
    ...set.map((entry) => `--set=${entry}`),
    ...Object.entries(decision.workers?.set ?? {}).map(([name, value]) => `--set=${name}=${value}`),
    ...Object.entries(decision.workers?.numbered ?? {}).map(([name, how]) => `--number=${name}=${how}`),
    '--',
    ...program,
  ];
}

export function guarded(command: string[]): string[] {
  return command[0]?.startsWith('-') ? ['--', ...command] : command;
}

function helperTrial(): string {
  return readFileSync(packagePath('libexec/try-helper'), 'utf8').replace(/^#.*\n/gm, '');
}
