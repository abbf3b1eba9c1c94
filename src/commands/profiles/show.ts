import { Args, Command } from '@oclif/core';
import { Context } from '../../cli/context.js';
import { outputFlags } from '../../cli/flags.js';
import { printJson, printLines } from '../../cli/terminal.js';

export default class ProfilesShow extends Command {
  static override summary = 'Show the runs of `--pattern auto`, their times, and which choice is kept.';
  static override examples = ['<%= config.bin %> profiles show'];
  static override args = {
    which: Args.string({
      description: 'An id from `profiles list`, the name of auto:NAME, or a program. Without it, all are shown.',
      ignoreStdin: true,
    }),
  };
  static override flags = outputFlags;

  async run(): Promise<void> {
    const { args, flags } = await this.parse(ProfilesShow);
    const [context, { profilesOf, wholeProfileStore }, { reviewOf }, { describeHistory, historyAsJson }] =
      await Promise.all([
        Context.of(flags),
        import('../../cli/profiles.js'),
        import('../../history/review.js'),
        import('../../report/run-history.js'),
      ]);
    const store = wholeProfileStore(context);
    const chosen = args.which ? profilesOf(store, args.which) : store.list();
    const reviewed = chosen.map((stored) => [stored, reviewOf(store, stored)] as const);
    if (flags.json) printJson({ profiles: reviewed.map((pair) => historyAsJson(...pair)) });
    else if (chosen.length === 0) context.notices.inform('no profiles are kept');
    else printLines(reviewed.flatMap((pair) => ['', ...describeHistory(...pair)]).slice(1));
  }
}
