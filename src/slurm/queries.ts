import { execa } from 'execa';
import { expandHostlist } from '../input/hostlist.js';

const PATIENCE_MILLISECONDS = 20_000;
const NO_ANSWER = /Socket timed out|Unable to contact slurm controller/;

export const CONTROLLER_IS_SILENT = "Slurm's controller does not answer";

/** Once a question has gone unanswered no more are asked, since each would cost the same wait. */
export const controller = { isSilent: false };

let config: Promise<string> | undefined;

/** Looks up the site's settings, with '' for one that is not set. Gives nothing if the controller does not answer. */
export async function queryConfig(): Promise<((name: string) => string) | undefined> {
  config ??= ask('scontrol', ['show', 'config']);
  const text = await config;
  if (text === '') return undefined;
  return (name) => new RegExp(`^${name}\\s*= (?!\\(null\\))(.*)$`, 'm').exec(text)?.[1].trim() ?? '';
}

/** The PMI plugin that srun uses when it is not told, and those that it has. */
export async function queryPmiPlugins(): Promise<{ preset: string; available: string[] }> {
  const [setting, list] = await Promise.all([queryConfig(), ask('srun', ['--mpi=list'], 'all')]);
  return {
    preset: setting?.('MpiDefault') || 'none',
    available: [...list.matchAll(/^(?:srun:)?\s*(\w+)\s*$/gm)].map(([, name]) => name),
  };
}

/** The nodes on which the job's steps are running, other than its batch script and shell. */
export async function queryBusyHosts(jobId: string): Promise<Set<string>> {
  const text = await ask('squeue', ['--steps', '--noheader', `--jobs=${jobId}`, '--format=%i %N']);
  return new Set([...text.matchAll(/^\S+\.\d+ (\S+)$/gm)].flatMap(([, hostlist]) => expandHostlist(hostlist)));
}

/** Gives nothing where Slurm is missing or does not answer; each caller can do without. */
export async function ask(command: string, args: string[], stream: 'stdout' | 'all' = 'stdout'): Promise<string> {
  if (controller.isSilent && command !== 'srun') return '';
  const result = await execa(command, args, {
    reject: false,
    all: true,
    stdin: 'ignore',
    timeout: PATIENCE_MILLISECONDS,
  });
  // `scontrol show topology` exits with 0 even then.
  controller.isSilent ||= result.timedOut || NO_ANSWER.test(result.stderr ?? '');
  return result.failed ? '' : result[stream];
}
