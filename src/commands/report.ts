import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { Args, Command, Flags } from '@oclif/core';
import { Context } from '../cli/context.js';
import { checkDestination } from '../cli/destination.js';
import { fabricFlags, outputFlags, uncachedFlags } from '../cli/flags.js';
import { printAnswer } from '../cli/terminal.js';
import type { Workload } from '../plan/make-plan.js';
import { writeAtomically } from '../support/atomic-write.js';
import { InputError } from '../support/errors.js';

export default class Report extends Command {
  static override summary = 'Write one HTML page about a plan or a recorded run, or compare two.';
  static override description =
    'The page needs no network. A plan holds all that its report needs; a profile is laid on the fabric of --topology or the site.';
  static override examples = [
    '<%= config.bin %> plan -N 8 --ntasks-per-node 8 --pattern stencil:4x4x4 -o plan.json && <%= config.bin %> report plan.json',
    '<%= config.bin %> report before after --topology topology.conf -o page.html',
  ];
  static override args = {
    file: Args.string({
      description: "A plan, a profile, a profile's id, or a folder of `run --record` for its latest run.",
      required: true,
      ignoreStdin: true,
    }),
    other: Args.string({ description: 'Another of these, to compare with the first.', ignoreStdin: true }),
  };
  static override flags = {
    output: Flags.string({ char: 'o', summary: 'Where to write the page.', helpValue: 'FILE', default: 'report.html' }),
    ...fabricFlags,
    strict: Flags.boolean({ summary: 'Fail where a profile has no topology or routes to be laid on.' }),
    quiet: outputFlags.quiet,
    ...uncachedFlags,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Report);
    const [{ openInput }, { buildPage }, { formatPage }, { pathOfProfile }] = await Promise.all([
      import('../report/html/input.js'),
      import('../report/html/build-page.js'),
      import('../report/html/document.js'),
      import('../cli/profiles.js'),
    ]);
    const context = await Context.of(flags);
    checkDestination(flags.output);
    const inputs = [args.file, args.other ?? []]
      .flat()
      .map((name) => openInput(name, context.notices, existsSync(name) ? undefined : pathOfProfile(context, name)));
    if (inputs.some(({ file }) => resolve(file) === resolve(flags.output)))
      throw new InputError('the page would overwrite its own input', { file: flags.output, hint: 'Give another -o.' });
    const hasProfile = inputs.some(({ plan }) => plan === undefined);
    if (!hasProfile && (flags.topology ?? flags.routes) !== undefined)
      context.notices.inform('a plan is shown on the fabric that it was made for, so --topology is not used');
    const page = await buildPage(inputs, hasProfile ? await siteOf(context) : {}, context.notices);
    writeAtomically(flags.output, formatPage(page));
    if (!flags.quiet) printAnswer(page.contrast ?? page.subjects[0].answer, flags.output);
  }
}

async function siteOf(context: Context): Promise<Workload> {
  const inputs = await context.inputs();
  const { fabric, notes } = await inputs.parse();
  for (const note of notes) context.notices.inform(note);
  const { strict, fromSite } = inputs.sources;
  const { mpi, threads } = context.settings;
  return { fabric, strict, tolerateGaps: fromSite, mpi, threads };
}
