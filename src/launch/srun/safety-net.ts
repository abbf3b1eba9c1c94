// A Slurm that we have never seen may refuse our command line. The job then runs as the user wrote it.

import { execa } from 'execa';
import { complaintIn } from '../../support/complaint.js';
import type { Notices } from '../../support/notices.js';
import { type Warning, warning } from '../../support/warnings.js';
import type { Invocation, SafetyNet } from '../launcher.js';
import { type AsTrial, type ProcessEnd, runInForeground } from '../process/foreground.js';
import { makeStartMark } from './start-mark.js';

const REHEARSAL_MILLISECONDS = 60_000;
/** srun copies the words for its prolog into an array of 1024, and does not check that they fit. */
const MOST_WORDS = 1022;

export interface StepEnd extends ProcessEnd {
  /** Set if the plain line ran in place of the placed one. */
  refusal?: Warning;
}

/** Runs a placed step, and the plain one in its place if srun refuses it before it starts any task. */
export async function runWithSafetyNet(
  placed: Invocation,
  net: SafetyNet,
  env: NodeJS.ProcessEnv,
  notices: Notices,
  trial?: AsTrial,
): Promise<StepEnd> {
  const mark = placed.argv.length - net.optionsEnd <= MOST_WORDS ? makeStartMark(net.prolog) : undefined;
  const watched = mark ? withWords(placed, net, [mark.option]) : placed;
  const end = await runInForeground([watched], env, trial);
  const { exitCode, wasSignalled } = end;
  const reason =
    exitCode === 0 || wasSignalled || mark?.hasStarted() !== false ? undefined : await rehearse(placed, net, env);
  if (reason === undefined) return end;
  const refusal = warning('step-refused', { reason });
  notices.warn(refusal);
  return { ...(await runInForeground([net.plain], env, trial)), refusal };
}

/**
 * Gives srun the same line with `true` in front of the program, and returns its reason if it refuses again. The first
 * srun wrote straight to the job's stderr, where we cannot read. And if this one is let through, the first was not
 * refused, or a site's wrapper has dropped our prolog.
 */
async function rehearse(placed: Invocation, net: SafetyNet, env: NodeJS.ProcessEnv): Promise<string | undefined> {
  const mark = makeStartMark();
  if (mark === undefined) return undefined;
  const [file, ...args] = withWords(placed, net, [mark.option, '--open-mode=append', 'true']).argv;
  const { exitCode, stderr, timedOut } = await execa(file, args, {
    env: { ...env, ...placed.env },
    extendEnv: false,
    stdin: 'ignore',
    reject: false,
    timeout: REHEARSAL_MILLISECONDS,
  });
  if (exitCode === 0 || timedOut || mark.hasStarted()) return undefined;
  return complaintIn(stderr)?.replace(/^\S*srun: (error: |fatal: )?/, '') ?? 'it gave no reason';
}

function withWords({ argv, env }: Invocation, { optionsEnd }: SafetyNet, words: string[]): Invocation {
  return { argv: argv.toSpliced(optionsEnd, 0, ...words), env };
}
