// What makes two runs the same job, and what makes their times comparable.
import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { PastRun } from '../history/past-run.js';
import type { RunKey } from '../history/run-key.js';
import { compressHostlist } from '../input/hostlist.js';
import type { SiteFacts } from '../launch/facts.js';
import { locateProgram } from '../launch/program.js';
import type { RunRequest } from '../launch/request.js';
import { resolveShape } from '../plan/job-shape.js';
import { lastValue } from '../slurm/command-line.js';
import { hashOf } from '../support/cache.js';

export type Circumstances = Pick<PastRun, 'setup' | 'hosts' | 'ranksPerNode'>;

export function keyOf(request: RunRequest, ranks: number): RunKey {
  const { command, options } = request.line;
  const [name, ...words] = command;
  const path = locateProgram(request);
  return {
    program: path ? realpathSync(path) : name,
    arguments: words,
    ranks,
    reorder: request.libsplace.reorder,
    folder: truePath(lastValue(options, 'chdir') ?? '.'),
    name: request.learning?.name,
  };
}

export function circumstancesOf(request: RunRequest, { program }: RunKey, facts: SiteFacts): Circumstances {
  const { shape, mpi, obstacle } = facts;
  const nodes = shape ? resolveShape(shape) : [];
  const { schedules, nonblocking, packs, section } = request.libsplace;
  const setup = [
    [program, mpi.path && truePath(mpi.path), nodes.length, obstacle?.cause],
    [request.learning?.settings, request.mapper, request.apply, request.binder],
    [schedules.algorithms, nonblocking, packs, section],
    ...(schedules.reductions === 'reorder' ? [schedules.reductions] : []),
    [lastValue(request.line.options, 'cpus-per-task'), request.env.OMP_NUM_THREADS],
  ];
  return {
    setup: hashOf(JSON.stringify(setup)).slice(0, 12),
    hosts: compressHostlist(nodes.map(({ host }) => host)),
    ranksPerNode: nodes.map(({ ranks }) => ranks),
  };
}

function truePath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    // A folder may exist on the nodes alone.
    return resolve(path);
  }
}
