import type { Launch } from '../launch/launcher.js';
import type { Program } from '../launch/program.js';
import type { RunRequest } from '../launch/request.js';
import type { FrameworkName } from '../launch/training.js';
import { prepareFolder } from '../libsplace/recording.js';
import type { LibsplaceWishes, SectionTrigger } from '../libsplace/wishes.js';
import { checkMapper } from '../map/mappers.js';
import { checkRanks } from '../pattern/pattern.js';
import { formatPlan, isSlurmDefault, type Plan } from '../plan/plan.js';
import { describeLaunch, encodeLaunch } from '../report/launch-script.js';
import { summarisePlan, summariseUnmoved } from '../report/plan-summary.js';
import type { RunServices } from '../run/services.js';
import { writeAtomically } from '../support/atomic-write.js';
import { InputError } from '../support/errors.js';
import type { Context } from './context.js';
import { profileStoreOf } from './profiles.js';
import { printJson, printLines } from './terminal.js';

const SELECT_WAIT_SECONDS = 5;

export interface RunFlags {
  plan?: string;
  framework?: FrameworkName;
  record?: string;
  'record-section'?: SectionTrigger;
  'record-matching'?: boolean;
  pack?: boolean;
  reorder?: boolean;
  'dry-run'?: boolean;
  'emit-launch'?: boolean;
  'keep-plan'?: string;
  'show-binding': boolean;
  json: boolean;
  quiet: boolean;
}

/** Gathers what a run is asked to do from the command line and the settings. */
export async function readRunRequest(program: Program, flags: RunFlags, context: Context): Promise<RunRequest> {
  const { settings } = context;
  const { mpi, cc, mpicc, mpiexec } = settings;
  return {
    ...program,
    mode: flags['dry-run'] ? 'dry-run' : flags['emit-launch'] ? 'emit' : 'execute',
    launcher: flags['emit-launch'] ? 'srun' : settings.launcher,
    apply: settings.apply ?? 'auto',
    tools: { mpi, cc, mpicc, mpiexec },
    framework: flags.framework,
    libsplace: await readWishes(flags, context),
    learning: context.learning,
    mapper: settings.mapper,
    storedPlan: flags.plan === undefined ? undefined : (await import('./stored-plan.js')).loadTrustedPlan(flags.plan),
    strategy: settings.strategy,
    selectWait: settings['select-wait'] ?? SELECT_WAIT_SECONDS,
    binder: settings.binder,
    discovers: settings.binder !== 'none' && !settings['node-topology']?.some((entry) => !entry.includes('=')),
    gpuVisibility: settings['gpu-visibility'],
    showsBinding: flags['show-binding'],
    isStrict: settings.strict ?? false,
    isQuiet: flags.quiet,
  };
}

export function servicesFor(flags: RunFlags, context: Context, onLaunch?: () => void): RunServices {
  const { cache, notices, settings, plan } = context;
  const inputs: RunServices['inputs'] = async () => (await context.inputs()).parse();
  return {
    cache,
    notices,
    profiles: profileStoreOf(context),
    plan,
    inputs,
    domains: () => context.domains(),
    async checkInputs(ranks) {
      const { patterns, gpuPatterns } = await inputs();
      if (ranks === undefined) return;
      checkRanks([...patterns, ...gpuPatterns], ranks);
      checkMapper(settings.mapper, ranks);
    },
    usePartition: (partition) => context.usePartition(partition),
    adopt: (profile) => context.adopt(profile),
    countWorkers: (workers, usual) => context.countWorkers(workers, usual),
    announce(launch) {
      onLaunch?.();
      for (const note of launch.plan ? [...launch.plan.notes, ...summarise(launch.plan, context)] : [])
        notices.inform(note);
      show(launch, flags);
    },
  };
}

/** Where `--pattern auto` leaves the ranks in Slurm's order, it has said why, and a table would compare like with like. */
function summarise(plan: Plan, { learning }: Context): string[] {
  return learning && isSlurmDefault(plan) ? summariseUnmoved(plan) : summarisePlan(plan);
}

function show({ net, echoes = [], ...launch }: Launch, flags: RunFlags): void {
  if (flags['keep-plan'] && launch.plan) writeAtomically(flags['keep-plan'], formatPlan(launch.plan));
  if (flags.json) printJson(launch);
  else if (flags['dry-run']) printLines(describeLaunch(launch));
  else for (const line of echoes) process.stderr.write(`${line}\n`);
  if (flags['emit-launch']) process.stdout.write(encodeLaunch(launch));
}

async function readWishes(flags: RunFlags, context: Context): Promise<LibsplaceWishes> {
  const { record, 'record-section': section, reorder = false } = flags;
  if (section && record === undefined && !context.learning)
    throw new InputError('--record-section needs --record or --pattern auto');
  if (record !== undefined && !flags['dry-run']) prepareFolder(record);
  return {
    record,
    section,
    reorder,
    traces: flags['record-matching'],
    packs: flags.pack,
    schedules: await context.scheduleRequest(),
    nonblocking: context.settings.nonblocking,
  };
}
