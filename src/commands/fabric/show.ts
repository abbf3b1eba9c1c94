import { Command } from '@oclif/core';
import { Context } from '../../cli/context.js';
import { fabricFlags, outputFlags, uncachedFlags } from '../../cli/flags.js';
import { printJson, printLines } from '../../cli/terminal.js';
import { summariseFabric } from '../../fabric/summary.js';
import { describeFabric } from '../../report/fabric-summary.js';

export default class FabricShow extends Command {
  static override summary = 'Show the hosts, switches and hierarchy of the fabric.';
  static override examples = ['<%= config.bin %> fabric show --topology ibnetdiscover.txt --routes opensm-lfts.dump'];
  static override flags = { ...fabricFlags, ...outputFlags, ...uncachedFlags };

  async run(): Promise<void> {
    const { flags } = await this.parse(FabricShow);
    const summary = summariseFabric(await (await Context.of(flags)).fabric());
    if (flags.json) printJson(summary);
    else printLines(describeFabric(summary));
  }
}
