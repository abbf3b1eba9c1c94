import { Command, Flags, Help } from '@oclif/core';
import { Context } from '../../cli/context.js';
import { checkDestination } from '../../cli/destination.js';
import { keepDiscovered } from '../../cli/discovered.js';
import { outputFlags, uncachedFlags } from '../../cli/flags.js';
import { splitLine } from '../../cli/launch-line.js';
import { printJson, printLines } from '../../cli/terminal.js';
import { SOURCE_NAMES } from '../../discover/ask/sources.js';
import { writePaths } from '../../fabric/paths/write-paths.js';
import { parseBytes } from '../../pattern/description.js';
import { printable } from '../../report/format.js';
import { refuseMalformed } from '../../slurm/command-line.js';
import { writeAtomically } from '../../support/atomic-write.js';
import { excerpt, InputError } from '../../support/errors.js';

const USUAL_SECONDS = 90;
const USUAL_BYTES = '128G';

export default class FabricDiscover extends Command {
  static override summary = 'Find out which nodes share a switch, and write a file for --topology.';
  static override description =
    "It runs one step on the nodes of the current allocation, or on those that srun's options ask for, and needs no privileges. It asks each node what it knows, or with --measure times traffic between them. What it finds is kept for later jobs on this cluster.";
  static override usage = 'fabric discover [OPTIONS] [SRUN OPTIONS]';
  static override examples = [
    '<%= config.bin %> fabric discover -N 16 -o cluster.paths',
    '<%= config.bin %> fabric discover --measure -N 4 --max-time 10',
  ];
  static override flags = {
    measure: Flags.boolean({ summary: 'Find the leaves and the rates of the links from timed MPI traffic.' }),
    output: Flags.string({ char: 'o', summary: 'Write this file instead of standard output.', helpValue: 'FILE' }),
    'max-time': Flags.integer({
      summary: `Stop measuring after this long, and give what is known by then. [default: ${USUAL_SECONDS}]`,
      helpValue: 'SECONDS',
      dependsOn: ['measure'],
      min: 1,
      max: 86_400,
    }),
    'max-bytes': Flags.string({
      summary: `Stop measuring before any node sends more than this. [default: ${USUAL_BYTES}]`,
      helpValue: 'SIZE',
      dependsOn: ['measure'],
    }),
    mpicc: Flags.string({
      summary: 'The C compiler of the MPI to measure with. [default: mpicc]',
      helpValue: 'CC',
      dependsOn: ['measure'],
    }),
    source: Flags.option({
      summary: 'Ask the nodes only for this. Repeat it for several. [default: all]',
      options: SOURCE_NAMES,
      multiple: true,
      multipleNonGreedy: true,
      exclusive: ['measure'],
    })(),
    interface: Flags.string({
      summary: 'The network interface whose LLDP neighbour is the leaf. [default: the fastest]',
      helpValue: 'NAME',
      exclusive: ['measure'],
    }),
    ...outputFlags,
    ...uncachedFlags,
  };

  async run(): Promise<void> {
    const line = await splitLine(this.argv, FabricDiscover.flags);
    if (line === undefined) return new Help(this.config).showHelp(['fabric:discover']);
    refuseMalformed(line.options);
    if (line.command.length > 0) throw new InputError(`fabric discover does not take ${excerpt(line.command[0])}`);
    const { flags } = await this.parse(FabricDiscover, line.own);
    const { output, 'max-time': seconds = USUAL_SECONDS } = flags;
    const bounds = { seconds, bytes: parseBytes(flags['max-bytes'] ?? USUAL_BYTES) };
    if (output !== undefined) checkDestination(output);
    const [context, { discoverByAsking, discoverByMeasuring }] = await Promise.all([
      Context.of(flags),
      import('../../discover/discover.js'),
    ]);
    const { cache, notices, settings } = context;
    const job = { options: line.options, env: process.env };
    const { kind, paths, summary, details, isWorthKeeping } = flags.measure
      ? await discoverByMeasuring(job, { bounds, mpicc: settings.mpicc ?? 'mpicc', cache, notices })
      : await discoverByAsking(job, { names: flags.source, device: flags.interface });

    const text = writePaths(paths, summary.map(printable));
    if (output === undefined && !flags.json) process.stdout.write(text);
    else if (!flags.json && !flags.quiet) printLines(summary.map(printable));
    // Kept first, so that a file that cannot be written does not cost the measurement.
    const kept = isWorthKeeping ? await keepDiscovered(context, { kind, paths }) : undefined;
    if (!isWorthKeeping) notices.inform('this says too little to be kept for later jobs');
    if (output !== undefined) writeAtomically(output, text);
    if (flags.json) printJson({ kind, ...paths, ...details, isKept: kept !== undefined });
  }
}
