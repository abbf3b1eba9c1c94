import { Command, Flags } from '@oclif/core';
import { fabricFlags, outputFlags, uncachedFlags } from '../../cli/flags.js';
import { resolveSettings } from '../../cli/settings.js';
import { printLines, printNote } from '../../cli/terminal.js';
import { DEFAULT_ADDRESS, isServiceAddress, parseAddress } from '../../service/address.js';
import { InputError } from '../../support/errors.js';

export default class FabricServe extends Command {
  static override summary = 'Serve the fabric and its routes, read-only, to users who cannot read the tables.';
  static override description =
    'Prints its address, which --topology accepts, and runs until it is stopped. It reloads the files when they change, and on SIGHUP.';
  static override examples = [
    '<%= config.bin %> fabric serve --topology examples/fabric/ibnetdiscover.txt --routes examples/fabric/opensm-lfts.dump',
  ];
  static override flags = {
    ...fabricFlags,
    listen: Flags.string({
      summary: 'unix:PATH, HOST:PORT, or a port on loopback; port 0 takes any free one.',
      helpValue: 'ADDRESS',
      default: DEFAULT_ADDRESS,
    }),
    interval: Flags.integer({
      summary: 'How often to look for changed files.',
      helpValue: 'MILLISECONDS',
      default: 1000,
      min: 10,
      max: 3_600_000,
    }),
    quiet: outputFlags.quiet,
    ...uncachedFlags,
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(FabricServe);
    const { topology, routes, routing, 'topology-name': topologyName } = await resolveSettings(flags, process.env);
    if (topology === undefined || isServiceAddress(topology)) {
      throw new InputError(`the service needs a file as its topology, found ${topology ?? 'none'}`, {
        hint: "Give the output of ibnetdiscover as --topology, and OpenSM's dump as --routes.",
      });
    }
    const address = parseAddress(flags.listen);
    const { serveUntilStopped } = await import('../../cli/serving.js');
    await serveUntilStopped(
      { topology, routes, routing, topologyName },
      {
        address,
        interval: flags.interval,
        log: flags.quiet ? () => {} : printNote,
        announce: (text) => printLines([text]),
      },
    );
  }
}
