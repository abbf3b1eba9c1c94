import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { Args, Command, Flags } from '@oclif/core';
import { Context } from '../../cli/context.js';
import { outputFlags } from '../../cli/flags.js';
import { printJson } from '../../cli/terminal.js';
import { countOf } from '../../report/format.js';
import { excerpt, InputError } from '../../support/errors.js';
import { findProgram } from '../../support/find-program.js';

export default class ProfilesForget extends Command {
  static override summary = 'Forget profiles, so that `--pattern auto` records the next run again.';
  static override examples = ['<%= config.bin %> profiles forget ./halo', '<%= config.bin %> profiles forget --all'];
  static override args = {
    which: Args.string({ description: 'An id from `profiles list`, or a program.', ignoreStdin: true }),
  };
  static override flags = { all: Flags.boolean({ summary: 'Forget them all.' }), ...outputFlags };

  async run(): Promise<void> {
    const {
      args: { which },
      flags,
    } = await this.parse(ProfilesForget);
    if (Boolean(which) === Boolean(flags.all)) throw new InputError('expected either an id, a program or --all');
    const [{ cache, notices }, { ProfileStore }] = await Promise.all([
      Context.of(flags),
      import('../../libsplace/files/profile-store.js'),
    ]);
    const store = new ProfileStore(cache);
    const path = which && findProgram(which, process.env);
    const names = [which, path && realpathSync(path)];
    const chosen = store
      .list()
      .filter(
        ({ id, program = '' }) => !which || [id, program, basename(program)].some((name) => names.includes(name)),
      );
    if (which && chosen.length === 0)
      throw new InputError(`no profile is kept for ${excerpt(which)}`, { hint: 'See `splace profiles list`.' });
    for (const { id } of chosen) store.forget(id);
    if (flags.json) printJson({ forgotten: chosen.map(({ id }) => id) });
    else notices.inform(`forgot ${countOf(chosen.length, 'profile')}`);
  }
}
