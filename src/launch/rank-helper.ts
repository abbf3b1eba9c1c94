import { chmodSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { SplaceError } from '../input/errors.js';
import { hashOf } from '../plan/cache.js';
import { draftPath } from '../support/atomic-write.js';
import { packagePath } from '../support/package-path.js';
import { type AppliedPlan, startingHosts } from './applied-plan.js';
import { bindingTable } from './binding-table.js';
import { storeLines } from './hostfiles.js';
import type { Built, Job } from './job.js';
import { pmiMapping } from './pmi-mapping.js';

export const UNBOUND = 'ranks are not bound';

const FLAGS = ['-std=c11', '-O2', '-Wall', '-Wextra', '-Werror'];

/** Compiles the helper on first need, and keeps it in the cache. */
export async function buildRankHelper({ cache, tools: { cc = 'cc' } }: Pick<Job, 'cache' | 'tools'>): Promise<Built> {
  const folder = packagePath('plugins/rank');
  const files = readdirSync(folder)
    .filter((file) => /\.[ch]$/.test(file))
    .map((file) => join(folder, file));
  const name = `splace-rank-${hashOf(cc, process.arch, ...files.map((file) => readFileSync(file)))}`;
  try {
    const sources = files.filter((file) => file.endsWith('.c'));
    return { path: cache.find('helpers', name) ?? (await compile(cc, sources, join(cache.open('helpers'), name))) };
  } catch (error) {
    if (error instanceof SplaceError) return { problem: error.message };
    throw error;
  }
}

/** The words that go in front of the program, so that each rank is bound and its MPI learns which share a host. */
export function helperWords(
  job: Job,
  helper: string,
  applied: AppliedPlan,
  rankVariable: string,
  ...more: string[]
): string[] {
  const table = bindingTable(applied.plan);
  return [
    helper,
    `--rank-variable=${rankVariable}`,
    `--mapping=${pmiMapping(startingHosts(applied)) ?? 'unknown'}`,
    ...(applied.plays ? [`--plays=${storeLines(job, applied.plays.map(String))}`] : []),
    ...(table ? [`--bindings=${storeLines(job, table)}`] : []),
    ...(job.showsAllGpus ? ['--all-gpus'] : []),
    ...(job.showsBinding ? ['--show'] : []),
    ...more,
    '--',
  ];
}

async function compile(cc: string, sources: string[], target: string): Promise<string> {
  const draft = draftPath(target);
  const result = await execa(cc, [...FLAGS, '-o', draft, ...sources], { reject: false, stdin: 'ignore' });
  if (result.failed) {
    rmSync(draft, { force: true });
    const detail = result.stderr?.split('\n').find((line) => /error/.test(line)) ?? `${cc} failed`;
    throw new SplaceError(
      result.code === 'ENOENT' ? `there is no C compiler (${cc})` : `the rank helper did not compile: ${detail}`,
    );
  }
  chmodSync(draft, 0o700);
  renameSync(draft, target);
  return target;
}
