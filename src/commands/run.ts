import { Command, Flags, Help } from '@oclif/core';
import { Context } from '../cli/context.js';
import { fabricFlags, hardwareFlags, mappingFlags, outputFlags, trafficFlags } from '../cli/flags.js';
import { printJson, printLines } from '../cli/terminal.js';
import { InputError } from '../input/errors.js';
import { APPLY_MODES, GPU_VISIBILITIES, LAUNCHER_NAMES } from '../launch/choices.js';
import type { Job, Launch } from '../launch/job.js';
import { checkMapper } from '../map/mappers.js';
import { checkRanks } from '../pattern/pattern.js';
import { describeLaunch } from '../report/launch-script.js';
import { summarisePlan } from '../report/plan-summary.js';
import { hasOption, type OwnOption, parseCommandLine } from '../slurm/command-line.js';
import { isQuestion } from '../slurm/step-request.js';

export default class Run extends Command {
  static override summary = 'Place a job and launch it, in place of srun.';
  static override description =
    "Works at a login prompt, under salloc and in a batch script. Options that are not listed here are srun's, and go to Slurm. Nothing after the program's name is read.";
  static override usage = 'run [OPTIONS] [SRUN OPTIONS] PROGRAM [ARGUMENTS]';
  static override examples = [
    '<%= config.bin %> run -N 8 --ntasks-per-node 8 --pattern stencil:4x4x4 ./halo',
    '<%= config.bin %> run --dry-run -N 2 -n 8 --pattern ring hostname',
  ];
  static override flags = {
    ...fabricFlags,
    ...trafficFlags,
    ...mappingFlags,
    ...hardwareFlags,
    'gpu-visibility': Flags.option({
      summary: 'Show each rank its own GPUs, or all with its own first, for GPU-to-GPU IPC. [default: own]',
      options: GPU_VISIBILITIES,
    })(),
    'show-binding': Flags.boolean({ summary: 'Have each rank print the CPUs, GPUs and adapter that it really got.' }),
    plan: Flags.string({
      summary: 'Use a plan from `splace plan -o`.',
      helpValue: 'FILE',
      exclusive: ['pattern', 'gpu-pattern', 'mapper'],
    }),
    launcher: Flags.option({
      summary: 'What starts the ranks. [default: the first that is installed]',
      options: LAUNCHER_NAMES,
    })(),
    apply: Flags.option({
      summary: 'Place each rank (launcher), or only order the nodes (nodes). [default: auto, the first that is safe]',
      options: APPLY_MODES,
    })(),
    'dry-run': Flags.boolean({ summary: 'Print the launch, and allocate and start nothing.' }),
    json: Flags.boolean({ summary: 'With --dry-run, print the launch as one JSON object.', dependsOn: ['dry-run'] }),
    quiet: outputFlags.quiet,
  };

  async run(): Promise<void> {
    const line = parseCommandLine(this.argv, OWN_OPTIONS);
    if (line.own.includes('--help')) return new Help(this.config).showHelp(['run']);
    // The quiet option is Slurm's as well, so it is among the options that go on to srun.
    const { flags } = await this.parse(Run, [...line.own, ...(hasOption(line.options, 'quiet') ? ['--quiet'] : [])]);
    if (line.command.length === 0 && !isQuestion(line.options)) {
      throw new InputError('there is no program to run', { hint: 'Usage: splace run [OPTIONS] PROGRAM [ARGUMENTS]' });
    }
    const context = await Context.of(flags);
    const { settings, notices, cache } = context;
    const job: Job = {
      line,
      env: process.env,
      apply: settings.apply ?? 'auto',
      tools: settings,
      storedPlan: flags.plan === undefined ? undefined : (await import('../plan/plan-file.js')).loadPlan(flags.plan),
      plan: context.plan,
      async rebind(plan, { survey, binding }) {
        const { nodeTopology, gpuTopology } = await (await context.inputs()).parse();
        return (await import('../plan/bind-plan.js')).rebind(plan, { nodeTopology, gpuTopology, survey, binding });
      },
      binder: settings.binder,
      discovers: settings.binder !== 'none' && !settings['node-topology']?.some((entry) => !entry.includes('=')),
      showsAllGpus: settings['gpu-visibility'] === 'all',
      showsBinding: flags['show-binding'],
      async checkInputs(ranks) {
        const { patterns, gpuPatterns } = await (await context.inputs()).parse();
        if (ranks === undefined) return;
        checkRanks([...patterns, ...gpuPatterns], ranks);
        checkMapper(settings.mapper, ranks);
      },
      cache,
      notices,
      dryRun: flags['dry-run'],
      announce(launch) {
        for (const note of launch.plan ? [...launch.plan.notes, ...summarisePlan(launch.plan)] : [])
          notices.inform(note);
        if (flags['dry-run']) printLaunch(launch, flags.json);
      },
    };
    process.exitCode = await (await import('../launch/launchers.js')).launch(job, settings.launcher);
  }
}

const OWN_OPTIONS: OwnOption[] = [
  { name: 'help', letter: 'h', value: 'none' },
  ...Object.entries(Run.flags).map(
    ([name, { type }]): OwnOption => ({ name, value: type === 'boolean' ? 'none' : 'required' }),
  ),
];

function printLaunch(launch: Launch, asJson: boolean): void {
  if (asJson) printJson(launch);
  else printLines(describeLaunch(launch));
}
