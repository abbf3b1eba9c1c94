// Finds out whether the library's algorithms are ours to choose in this run.
import type { LaunchDecision } from '../launch/decision.js';
import { helperOf, type SiteFacts, type StartFacts } from '../launch/facts.js';
import { locateProgram, mayRunElsewhere } from '../launch/program.js';
import type { RunRequest } from '../launch/request.js';
import { readImports } from '../mpi/elf-imports.js';
import { findMarks } from '../mpi/library.js';
import { AUTO } from '../schedule/names.js';
import { lastValue } from '../slurm/command-line.js';
import { hasOneProgram } from '../slurm/step-request.js';
import type { Fact } from '../support/fact.js';
import type { Installation } from '../tuning/installation.js';
import { inspectMpich } from '../tuning/mpich/installation.js';
import { inspectOpenMpi } from '../tuning/openmpi/installation.js';
import { type SettingSources, whoHasChosen } from '../tuning/others-choices.js';
import type { Tuning, TuningSettings } from '../tuning/tuning.js';
import { describeRules } from '../tuning/wording.js';

/** The other job would not have our rules, and both must take the same algorithm. */
const JOINS_OTHERS = /mpi_comm_(connect|accept|join|spawn)/i;
const CHOOSES_ITSELF = ['OMPI_MCA_coll', 'MPIR_CVAR_', 'MPI_T_cvar_write'];

/** Nothing behind a wrapper, which may start any library and set anything first. */
export async function findInstallation(request: RunRequest, { mpi }: SiteFacts): Promise<Installation | undefined> {
  const binary = mpi.path ?? (mpi.isStatic ? locateProgram(request) : undefined);
  const { algorithms = [AUTO] } = request.libsplace.schedules;
  if (binary === undefined || !hasOneProgram(request.line) || !algorithms.includes(AUTO)) return undefined;
  if (mpi.name === 'openmpi') return inspectOpenMpi(binary, mpi.opalPath ?? binary, request.env);
  return mpi.name === 'mpich' || mpi.name === 'mvapich' ? inspectMpich(binary) : undefined;
}

/** The variables that carry a plan's rules out, or why none may be set. */
export async function settleTuning(
  request: RunRequest,
  facts: SiteFacts,
  tuning: Tuning,
  installation?: Installation,
): Promise<Fact<TuningSettings>> {
  if (installation?.library.tuner !== tuning.tuner)
    return { reason: `the plan chose among those of ${tuning.tuner}, which the program is not known to have` };
  const sources = settingSourcesOf(request, facts);
  const reason =
    installation.obstacle ?? whoHasChosen(installation, sources) ?? (await whyNotThisProgram(request, facts));
  if (reason) return { reason };
  if (mayRunElsewhere(request)) return { reason: 'the tasks may see other files than splace does' };
  const { TUNERS } = await import('../tuning/tuners.js');
  const value = TUNERS[tuning.tuner].encode(tuning.rules, installation.library.tree);
  const unread = value.file && whyUnreadable(request, facts);
  return unread ? { reason: unread } : { value };
}

export function settingSourcesOf(request: RunRequest, facts: StartFacts): SettingSources {
  const { env, line } = request;
  const prologs = [facts.taskProlog, lastValue(line.options, 'task-prolog') ?? env.SLURM_TASK_PROLOG];
  return { env, exported: lastValue(line.options, 'export'), prologs: prologs.flatMap((path) => path || []) };
}

export function describeTuning(decision: LaunchDecision): string | undefined {
  if (decision.kind === 'plain' || decision.tuning === undefined) return undefined;
  const { tuning } = decision.plan;
  const { reason } = decision.tuning;
  if (reason) return `the library's choice of algorithms is left alone, since ${reason}`;
  return tuning && `tuning the library: ${describeRules(tuning)}`;
}

/** A static program has all these names, from the library in it. */
async function whyNotThisProgram(request: RunRequest, { mpi }: SiteFacts): Promise<string | undefined> {
  const path = locateProgram(request);
  if (mpi.isStatic || path === undefined) return undefined;
  const call = JOINS_OTHERS.exec((await readImports(path))?.names.toString('latin1') ?? '')?.[0];
  if (call) return `the program calls ${call}`;
  const [mark] = await findMarks(path, CHOOSES_ITSELF);
  return mark && `the program names ${mark}, and may choose for itself`;
}

/** A rank without the file would crash under MPICH, and under Open MPI wait for messages that the others do not send. */
function whyUnreadable({ mode }: RunRequest, facts: SiteFacts): string | undefined {
  const { unwritable, unreachable, survey, limits } = facts;
  if (unwritable ?? unreachable) return unwritable ?? 'the nodes cannot read the cache folder';
  // The rank helper lies in the same cache, and a survey shows that the nodes have run it.
  const isKnown = limits.isOneMachine || survey !== undefined || (mode === 'dry-run' && helperOf(facts).value);
  return isKnown ? undefined : 'it is not known whether the nodes can read the cache folder';
}
