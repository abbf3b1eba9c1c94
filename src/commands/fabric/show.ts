import { Command, Flags } from '@oclif/core';
import { Context } from '../../cli/context.js';
import { fabricFlags, outputFlags, strictFlags, uncachedFlags } from '../../cli/flags.js';
import { printJson, printLines } from '../../cli/terminal.js';
import { isCabling } from '../../fabric/fabric.js';
import { summariseFabric } from '../../fabric/summary.js';
import { describeFabric } from '../../report/fabric-summary.js';

export default class FabricShow extends Command {
  static override summary = 'Show the levels and hierarchy of the fabric, and what is wrong with it.';
  static override examples = [
    '<%= config.bin %> fabric show --topology examples/fabric/ibnetdiscover.txt --routes examples/fabric/opensm-lfts.dump',
    '<%= config.bin %> fabric show --topology examples/fabric/ibnetdiscover.txt --slurm-topology slurm/one-machine/topology.conf',
  ];
  static override flags = {
    ...fabricFlags,
    'slurm-topology': Flags.string({
      summary: 'The topology.conf or topology.yaml to compare with the cabling. [default: what scontrol shows]',
      helpValue: 'FILE',
    }),
    ...strictFlags,
    ...outputFlags,
    ...uncachedFlags,
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(FabricShow);
    const { checkHealth } = await import('../../fabric/health/health.js');
    const { describeHealth } = await import('../../report/fabric-health.js');
    const context = await Context.of(flags);
    const fabric = await context.fabrics.required();
    const file = flags['slurm-topology'];
    const declared = file !== undefined || isCabling(fabric) ? await context.fabrics.ofSlurm(file) : undefined;
    const [summary, health] = [summariseFabric(fabric), checkHealth(fabric, declared)];
    if (flags.json) printJson({ ...summary, ...health });
    else printLines(describeFabric(summary, describeHealth(health)));
  }
}
