import { Args, Command } from '@oclif/core';
import { Context } from '../../cli/context.js';
import { fabricFlags, outputFlags, strictFlags, uncachedFlags } from '../../cli/flags.js';
import { printJson, printLines } from '../../cli/terminal.js';
import { findRoute } from '../../fabric/route.js';
import { describeRoute } from '../../report/fabric-summary.js';

const endpoint = {
  description: 'A host (n01), one of its adapters (n01:mlx5_1), or a LID (25).',
  required: true,
  ignoreStdin: true,
} as const;

export default class FabricRoute extends Command {
  static override summary = 'Show the switches and ports from one host to another.';
  static override examples = [
    '<%= config.bin %> fabric route n01 n16 --topology examples/fabric/ibnetdiscover.txt --routes examples/fabric/opensm-lfts.dump',
  ];
  static override args = { from: Args.string(endpoint), to: Args.string(endpoint) };
  static override flags = { ...fabricFlags, ...strictFlags, ...outputFlags, ...uncachedFlags };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(FabricRoute);
    const route = findRoute(await (await Context.of(flags)).fabrics.required(), args.from, args.to);
    if (flags.json) printJson(route);
    else printLines(describeRoute(route));
  }
}
