import { Command } from '@oclif/core';
import { join } from 'shlex';
import { Context } from '../../cli/context.js';
import { outputFlags } from '../../cli/flags.js';
import { printJson, printLines } from '../../cli/terminal.js';
import { formatTable } from '../../report/format.js';
import { listingOf } from '../../report/run-history.js';

export default class ProfilesList extends Command {
  static override summary = 'List the profiles that `--pattern auto` has kept.';
  static override examples = ['<%= config.bin %> profiles list'];
  static override flags = outputFlags;

  async run(): Promise<void> {
    const { flags } = await this.parse(ProfilesList);
    const [context, { wholeProfileStore }] = await Promise.all([Context.of(flags), import('../../cli/profiles.js')]);
    const { notices } = context;
    const profiles = wholeProfileStore(context).list();
    const rows = profiles.map(({ id, name, ranks = '?', lastUsed, reorder, folder = '?', path, ...line }) => [
      name === undefined ? id : `${id} (auto:${name})`,
      `${ranks}${reorder ? ', reordered' : ''}`,
      lastUsed.slice(0, 10),
      folder,
      join([line.program ?? '?', ...(line.arguments ?? [])]),
      path,
    ]);
    if (flags.json) printJson({ profiles: profiles.map(listingOf) });
    else if (rows.length === 0) notices.inform('no profiles are kept');
    else printLines(formatTable([['Id', 'Ranks', 'Last used', 'Folder', 'Command', 'File'], ...rows], 6));
  }
}
