import type { SectionTrigger } from '../launch/choices.js';
import type { Job, Launch } from '../launch/job.js';
import { checkMapper } from '../map/mappers.js';
import { checkRanks } from '../pattern/pattern.js';
import { formatPlan } from '../plan/plan.js';
import { describeLaunch, encodeLaunch } from '../report/launch-script.js';
import { summarisePlan } from '../report/plan-summary.js';
import type { CommandLine } from '../slurm/command-line.js';
import { writeAtomically } from '../support/atomic-write.js';
import { InputError } from '../support/errors.js';
import type { Context } from './context.js';
import { printJson, printLines } from './terminal.js';

const SELECT_WAIT_SECONDS = 5;

export interface RunFlags {
  plan?: string;
  record?: string;
  'record-section'?: SectionTrigger;
  'record-matching'?: boolean;
  pack?: boolean;
  reorder?: boolean;
  'dry-run': boolean;
  'emit-launch': boolean;
  'show-binding': boolean;
  json: boolean;
  quiet: boolean;
  'keep-plan'?: string;
}

/** Gathers what the launchers need from the command line, the settings and the site. */
export async function createJob(
  line: CommandLine,
  flags: RunFlags,
  context: Context,
  onLaunch: () => void,
): Promise<Job> {
  const { settings, notices, cache } = context;
  const inputs: Job['inputs'] = async () => (await context.inputs()).parse();
  const job: Job = {
    line,
    env: process.env,
    apply: settings.apply ?? 'auto',
    tools: settings,
    runtime: await readRuntimeFlags(flags, context),
    storedPlan: flags.plan === undefined ? undefined : (await import('./stored-plan.js')).loadTrustedPlan(flags.plan),
    plan: context.plan,
    async rebind(plan, { survey, binding }) {
      const { nodeTopology, gpuTopology } = await inputs();
      return (await import('../plan/bind-plan.js')).rebind(plan, { nodeTopology, gpuTopology, survey, binding });
    },
    strategy: settings.strategy,
    selectWait: settings['select-wait'] ?? SELECT_WAIT_SECONDS,
    binder: settings.binder,
    discovers: settings.binder !== 'none' && !settings['node-topology']?.some((entry) => !entry.includes('=')),
    showsAllGpus: settings['gpu-visibility'] === 'all',
    showsBinding: flags['show-binding'],
    inputs,
    async checkInputs(ranks) {
      if (ranks !== undefined) await job.runtime.learning?.settle(job, ranks);
      const { patterns, gpuPatterns } = await inputs();
      if (ranks === undefined) return;
      checkRanks([...patterns, ...gpuPatterns], ranks);
      checkMapper(settings.mapper, ranks);
    },
    cache,
    notices,
    isStrict: settings.strict ?? false,
    isQuiet: flags.quiet,
    dryRun: flags['dry-run'],
    handsBack: flags['emit-launch'],
    announce(launch: Launch) {
      onLaunch();
      if (flags['keep-plan'] && launch.plan) writeAtomically(flags['keep-plan'], formatPlan(launch.plan));
      for (const note of launch.plan ? [...launch.plan.notes, ...summarisePlan(launch.plan)] : []) notices.inform(note);
      if (flags['emit-launch']) process.stdout.write(encodeLaunch(launch));
      else if (flags.json) printJson({ ...launch, net: undefined });
      else if (flags['dry-run']) printLines(describeLaunch(launch));
    },
  };
  return job;
}

async function readRuntimeFlags(flags: RunFlags, context: Context): Promise<Job['runtime']> {
  const { record, 'record-section': section, reorder = false } = flags;
  if (section && record === undefined && !context.learns)
    throw new InputError('--record-section needs --record or --pattern auto');
  if (record !== undefined && !flags['dry-run']) (await import('../launch/runtime/recording.js')).prepareFolder(record);
  const learning = context.learns
    ? (await import('../launch/runtime/learning.js')).createLearning((profile) => context.adopt(profile))
    : undefined;
  return {
    record,
    section,
    reorder,
    learning,
    traces: flags['record-matching'],
    packs: flags.pack,
    schedules: await context.scheduleRequest(),
    nonblocking: context.settings.nonblocking,
  };
}
