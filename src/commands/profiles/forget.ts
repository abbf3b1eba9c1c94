import { Args, Command, Flags } from '@oclif/core';
import { Context } from '../../cli/context.js';
import { outputFlags } from '../../cli/flags.js';
import { printJson } from '../../cli/terminal.js';
import { countOf } from '../../report/format.js';
import { InputError } from '../../support/errors.js';

export default class ProfilesForget extends Command {
  static override summary = 'Forget profiles, so that `--pattern auto` records the next run again.';
  static override examples = ['<%= config.bin %> profiles forget ./halo', '<%= config.bin %> profiles forget --all'];
  static override args = {
    which: Args.string({
      description: 'An id from `profiles list`, the name of auto:NAME, or a program.',
      ignoreStdin: true,
    }),
  };
  static override flags = { all: Flags.boolean({ summary: 'Forget them all.' }), ...outputFlags };

  async run(): Promise<void> {
    const {
      args: { which },
      flags,
    } = await this.parse(ProfilesForget);
    if (Boolean(which) === Boolean(flags.all)) throw new InputError('expected either an id, a program or --all');
    const [context, { profilesOf, wholeProfileStore }, { abandonRuns }] = await Promise.all([
      Context.of(flags),
      import('../../cli/profiles.js'),
      import('../../history/open-runs.js'),
    ]);
    const { notices } = context;
    const store = wholeProfileStore(context);
    const chosen = which ? profilesOf(store, which) : store.list();
    const ids = chosen.map(({ id }) => id);
    abandonRuns(store, ids);
    for (const id of ids) store.forget(id);
    if (flags.json) printJson({ forgotten: ids });
    else notices.inform(`forgot ${countOf(chosen.length, 'profile')}`);
  }
}
