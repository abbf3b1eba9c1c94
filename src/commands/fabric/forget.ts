import { Command } from '@oclif/core';
import { Context } from '../../cli/context.js';
import { discoveryStoreOf } from '../../cli/discovered.js';
import { outputFlags } from '../../cli/flags.js';
import { countOf } from '../../report/format.js';
import { SplaceError } from '../../support/errors.js';

export default class FabricForget extends Command {
  static override summary = 'Forget what `fabric discover` has found on this cluster.';
  static override examples = ['<%= config.bin %> fabric forget'];
  static override flags = { quiet: outputFlags.quiet };

  async run(): Promise<void> {
    const { settings, notices } = await Context.of((await this.parse(FabricForget)).flags);
    const store = await discoveryStoreOf(settings);
    if (store === undefined)
      throw new SplaceError("Slurm does not give the cluster's name", {
        hint: `Set SLURM_CLUSTER_NAME, or remove the cluster's folder from ${settings['discovery-dir']}.`,
      });
    notices.inform(`forgot ${countOf(store.forget(), 'discovery', 'discoveries')}`);
  }
}
