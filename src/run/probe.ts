import type { LauncherName } from '../launch/choices.js';
import type { SiteFacts } from '../launch/facts.js';
import type { Launcher } from '../launch/launcher.js';
import { LAUNCHERS } from '../launch/launchers.js';
import { locateProgram, usesBroadcast, usesContainer } from '../launch/program.js';
import type { RunRequest, Workspace } from '../launch/request.js';
import { findLibsplace } from '../libsplace/find.js';
import { hasOneProgram } from '../slurm/step-request.js';
import type { Fact } from '../support/fact.js';
import { findProgram } from '../support/find-program.js';
import { warning } from '../support/warnings.js';
import { recogniseMpi } from './frameworks/mpi.js';
import { ownRankOrder } from './own-rank-order.js';

/** Finds out what can be known without a node: the program's MPI, the launcher and its limits. */
export async function probeStart(request: RunRequest, workspace: Workspace): Promise<Launcher> {
  const open = LAUNCHERS[chooseLauncher(request, workspace)];
  const launcher = await open(request, await recogniseMpi(request), workspace);
  const reason = request.training?.obstacle;
  if (reason) launcher.facts.obstacle ??= warning('order-not-applied', { reason });
  if (launcher.facts.limits.canRunPlain) launcher.facts.obstacle ??= ownRankOrder(request, launcher.facts);
  return launcher;
}

function chooseLauncher({ launcher, tools, env }: RunRequest, { notices }: Workspace): LauncherName {
  if (launcher !== undefined || findProgram('srun', env)) return launcher ?? 'srun';
  const fallback = findProgram(tools.mpiexec ?? 'mpiexec', env) ? 'mpiexec' : 'local';
  notices.warn(warning('no-srun', { launcher: fallback }));
  return fallback;
}

/** Building libsplace takes seconds, so this is called only when something needs it. */
export async function probeLibsplace(
  request: RunRequest,
  workspace: Workspace,
  facts: SiteFacts,
): Promise<Fact<string>> {
  const reason = whyNotPreloadable(request, facts);
  if (reason) return { reason };
  const { env, line, tools } = request;
  return findLibsplace(facts.mpi, {
    ...workspace,
    env,
    cc: tools.cc,
    mpicc: tools.mpicc,
    command: [locateProgram(request) ?? line.command[0], ...line.command.slice(1)],
    records: request.learning !== undefined || request.libsplace.record !== undefined,
  });
}

function whyNotPreloadable(request: RunRequest, { unreachable, unwritable }: SiteFacts): string | undefined {
  if (!hasOneProgram(request.line)) return 'libsplace serves only jobs of one program';
  if (unreachable) return 'the nodes cannot read libsplace';
  if (usesContainer(request)) return 'libsplace is not in the container';
  return usesBroadcast(request) ? '--bcast cannot send libsplace' : unwritable;
}
