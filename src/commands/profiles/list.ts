import { Command } from '@oclif/core';
import { join } from 'shlex';
import { Context } from '../../cli/context.js';
import { outputFlags } from '../../cli/flags.js';
import { printJson, printLines } from '../../cli/terminal.js';
import { formatTable } from '../../report/format.js';

export default class ProfilesList extends Command {
  static override summary = 'List the profiles that `--pattern auto` has kept.';
  static override examples = ['<%= config.bin %> profiles list'];
  static override flags = outputFlags;

  async run(): Promise<void> {
    const { flags } = await this.parse(ProfilesList);
    const [{ cache, notices }, { ProfileStore }] = await Promise.all([
      Context.of(flags),
      import('../../libsplace/files/profile-store.js'),
    ]);
    const profiles = new ProfileStore(cache).list();
    const rows = profiles.map(({ id, ranks = '?', lastUsed, reorder, program = '?', arguments: words = [], path }) => [
      id,
      `${ranks}${reorder ? ', reordered' : ''}`,
      lastUsed.slice(0, 10),
      join([program, ...words]),
      path,
    ]);
    if (flags.json) printJson({ profiles });
    else if (rows.length === 0) notices.inform('no profiles are kept');
    else printLines(formatTable([['Id', 'Ranks', 'Last used', 'Command', 'File'], ...rows], 5));
  }
}
