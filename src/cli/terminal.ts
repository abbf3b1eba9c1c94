import { formatPlan, type Plan } from '../plan/plan.js';
import { highlight } from '../report/colour.js';
import { printable } from '../report/format.js';
import type { Answer } from '../report/html/model.js';
import { summarisePlan } from '../report/plan-summary.js';
import { SplaceError } from '../support/errors.js';
import { ExitStatus } from '../support/exit-status.js';
import { describeRules } from '../tuning/wording.js';

export function printLines(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${line}\n`).join(''));
}

export function printJson(value: unknown): void {
  printLines([JSON.stringify(value, undefined, 2)]);
}

export function printPlan(plan: Plan, { json, quiet }: { json: boolean; quiet: boolean }): void {
  if (!quiet) for (const note of plan.notes) printNote(note);
  const tuned = plan.tuning ? [`Tuning for ${plan.tuning.tuner}: ${describeRules(plan.tuning)}`] : [];
  if (json) process.stdout.write(formatPlan(plan));
  else if (!quiet) printLines([...summarisePlan(plan), ...tuned].map((line) => styled(line, process.stdout)));
}

export function printAnswer({ headline, reason }: Answer, page: string): void {
  const lines = [`${headline}: ${reason}`, `The report is in ${page}`];
  printLines(lines.map((line) => styled(printable(line), process.stdout)));
}

/** Our own messages go to stderr under our name, so that they can be told from a job's. */
export function printNote(message: string): void {
  process.stderr.write(`splace: ${styled(printable(message), process.stderr)}\n`);
}

function styled(line: string, { isTTY }: NodeJS.WriteStream): string {
  const { NO_COLOR, TERM } = process.env;
  return isTTY && NO_COLOR === undefined && TERM !== 'dumb' ? highlight(line) : line;
}

/** Explains a failure without a stack trace, and returns the exit code for it. */
export function reportFailure(error: unknown): number {
  if (error instanceof ExitStatus) return error.exitCode;
  const { message = String(error), stack, oclif, code } = Object(error) as Error & { oclif?: unknown; code?: string };
  if (code === 'EEXIT') return 0;
  const lines = error instanceof SplaceError ? [message] : message.split('\n');
  printNote(`error: ${lines[0]}`);
  const details = [...lines.slice(1), error instanceof SplaceError ? error.hint : undefined];
  for (const detail of details) if (detail) process.stderr.write(`  ${printable(detail)}\n`);
  if (process.env.SPLACE_DEBUG) process.stderr.write(`${stack}\n`);
  // Whatever oclif refuses is wrong usage.
  return error instanceof SplaceError ? error.exitCode : oclif ? 2 : 1;
}
