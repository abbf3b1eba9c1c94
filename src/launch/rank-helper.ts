import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { pmiMapping } from '../mpi/pmi-mapping.js';
import { hashOf } from '../support/cache.js';
import { complaintIn } from '../support/complaint.js';
import { SplaceError } from '../support/errors.js';
import { findProgram } from '../support/find-program.js';
import { packagePath } from '../support/package-path.js';
import { type AppliedPlan, startingHosts } from './applied-plan.js';
import { bindingTable } from './binding-table.js';
import { shareLines } from './hostfiles.js';
import type { Built, Job } from './job.js';

export const UNBOUND = 'ranks are not bound';

const SHELF = 'helpers';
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
    const known = cache.findIntact(SHELF, name);
    if (known && findProgram(known, {})) return { path: known };
    return { path: await cache.build(SHELF, name, (draft) => compile(cc, sources, draft, name)) };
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
    ...(applied.plays ? [`--plays=${shareLines(job, applied.plays.map(String))}`] : []),
    ...(table ? [`--bindings=${shareLines(job, table)}`] : []),
    ...(job.showsAllGpus ? ['--all-gpus'] : []),
    ...(job.showsBinding ? ['--show'] : []),
    ...more,
    '--',
  ];
}

async function compile(cc: string, sources: string[], folder: string, name: string): Promise<void> {
  const { failed, code, stderr } = await execa(cc, [...FLAGS, '-o', join(folder, name), ...sources], {
    env: { TMPDIR: folder },
    reject: false,
    stdin: 'ignore',
  });
  if (code === 'ENOENT') throw new SplaceError(`there is no C compiler (${cc})`);
  if (failed) throw new SplaceError(`the rank helper did not compile: ${complaintIn(stderr) ?? `${cc} failed`}`);
}
