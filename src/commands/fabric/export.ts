import { Command, Flags } from '@oclif/core';
import { Context } from '../../cli/context.js';
import { fabricFlags, outputFlags, strictFlags, uncachedFlags } from '../../cli/flags.js';
import { EXPORT_FORMATS, type ExportFormat, exportFabric, formatOfFile } from '../../fabric/write-fabric.js';
import { expandHostlist } from '../../input/hostlist.js';
import { writeAtomically } from '../../support/atomic-write.js';
import { InputError } from '../../support/errors.js';

export default class FabricExport extends Command {
  static override summary =
    "Write the fabric as Slurm's topology, as paths, as a graph, or as a snapshot that loads fast.";
  static override examples = [
    '<%= config.bin %> fabric export --topology examples/fabric/ibnetdiscover.txt --format topology.conf',
    '<%= config.bin %> fabric export --topology examples/fabric/ibnetdiscover.txt --routes examples/fabric/opensm-lfts.dump -o fabric.snapshot',
  ];
  static override flags = {
    ...fabricFlags,
    format: Flags.option({
      summary: "What to write. [default: by the output's ending, or topology.conf]",
      options: EXPORT_FORMATS,
    })(),
    output: Flags.string({ char: 'o', summary: 'Write this file instead of standard output.', helpValue: 'FILE' }),
    nodelist: Flags.string({ char: 'w', summary: "Put only these hosts in Slurm's files.", helpValue: 'HOSTS' }),
    ...strictFlags,
    quiet: outputFlags.quiet,
    ...uncachedFlags,
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(FabricExport);
    const { output, nodelist, format = chooseFormat(output) } = flags;
    if (nodelist !== undefined && !format.startsWith('topology.')) {
      throw new InputError(`--nodelist goes with topology.conf and topology.yaml, not with ${format}`);
    }
    if (format === 'snapshot' && output === undefined && process.stdout.isTTY) {
      throw new InputError('a snapshot is not text', { hint: 'Name a file with -o.' });
    }
    const hosts = nodelist === undefined ? undefined : expandHostlist(nodelist);
    const context = await Context.of(flags);
    const content = await exportFabric(await context.fabrics.required(), format, { notices: context.notices, hosts });
    if (output === undefined) process.stdout.write(content);
    else writeAtomically(output, content);
  }
}

function chooseFormat(output: string | undefined): ExportFormat {
  const format = output === undefined ? 'topology.conf' : formatOfFile(output);
  if (format) return format;
  throw new InputError('its name does not say which format to write', {
    file: output,
    hint: `Give --format: one of ${EXPORT_FORMATS.join(', ')}.`,
  });
}
