import { Command, Flags, Help } from '@oclif/core';
import { Context } from '../cli/context.js';
import { fabricFlags, outputFlags, trafficFlags, uncachedFlags } from '../cli/flags.js';
import { splitLine } from '../cli/launch-line.js';
import { printJson, printLines } from '../cli/terminal.js';
import { isKept } from '../fabric/discovered/kept-fabric.js';
import { hostFinder } from '../fabric/fabric.js';
import { compressHostlist, describeHosts } from '../input/hostlist.js';
import { STRATEGY_NAMES } from '../select/selection.js';
import { refuseMalformed } from '../slurm/command-line.js';
import { parseNodelist } from '../slurm/counts.js';
import { partitionIn } from '../slurm/free-nodes.js';
import { excerpt, InputError } from '../support/errors.js';
import { warning } from '../support/warnings.js';

export default class Select extends Command {
  static override summary = 'Choose the nodes for a job, and print them as a hostlist.';
  static override description =
    "The job is described by srun's options: its size, and --partition, --constraint, --reservation, --exclude, --nodelist, memory and GPUs.";
  static override usage = 'select [OPTIONS] [SRUN OPTIONS]';
  static override examples = [
    '<%= config.bin %> select -N 8 --ntasks-per-node 8 --pattern stencil:4x4x4',
    '<%= config.bin %> select --available n[01-16] -N 4 --strategy compact --topology topology.conf',
  ];
  static override flags = {
    available: Flags.string({
      summary: 'The free nodes. [default: the idle ones that suit the job, from Slurm]',
      helpValue: 'HOSTS',
    }),
    running: Flags.string({
      summary: 'The nodes of a running job. Repeat it for each.',
      helpValue: 'HOSTS',
      multiple: true,
      dependsOn: ['available'],
    }),
    strategy: Flags.option({ summary: 'How to choose. [default: auto]', options: STRATEGY_NAMES })(),
    'print-switches': Flags.boolean({
      summary: "Print the fewest leaves that could hold the job instead, for Slurm's --switches.",
    }),
    ...fabricFlags,
    ...trafficFlags,
    ...outputFlags,
    ...uncachedFlags,
  };

  async run(): Promise<void> {
    const line = await splitLine(this.argv, Select.flags);
    if (line === undefined) return new Help(this.config).showHelp(['select']);
    refuseMalformed(line.options);
    const stray = line.command[0] ?? line.options.find(({ isKnown }) => !isKnown)?.words[0];
    if (stray !== undefined) throw new InputError(`select does not take ${excerpt(stray)}`);
    const { flags } = await this.parse(Select, line.own);
    const context = await Context.of(flags);
    const partition = partitionIn(line.options, process.env);
    // With the free nodes given, there may be no Slurm to ask.
    if (flags.available === undefined || partition !== undefined) context.usePartition(partition);
    const available = flags.available === undefined ? undefined : parseNodelist(flags.available);
    const running = (flags.running ?? []).map(parseNodelist);
    const fabric = await context.fabrics.ifKnown([...(available ?? []), ...running.flat()]);
    if (flags['print-switches']) {
      const leaves = fabric && (await import('../slurm/switches.js')).switchesFor(fabric, line.options);
      return flags.json ? printJson({ switches: leaves ?? null }) : printLines(leaves ? [`${leaves}`] : []);
    }
    const find = fabric && hostFinder(fabric);
    const unknown = running.flat().filter((host) => find && !find(host) && !isKept(fabric));
    if (unknown.length > 0)
      context.notices.warn(warning('busy-nodes-not-in-topology', { hosts: describeHosts(unknown) }));
    const { strategy } = context.settings;
    const { chooseNodes } = await import('../slurm/choose-nodes.js');
    const choice = {
      patterns: await context.patterns(),
      options: line.options,
      env: process.env,
      strategy: strategy === 'none' ? undefined : strategy,
      notices: context.notices,
      known: available && { available, running },
    };
    const hosts = await chooseNodes({ ...choice, fabric, domains: await context.domains() }).catch(async (error) => {
      const { TooFewNodesError } = await import('../select/select.js');
      if (!(error instanceof TooFewNodesError && isKept(fabric))) throw error;
      return chooseNodes(choice);
    });
    if (flags.json) printJson({ hostlist: compressHostlist(hosts), hosts });
    else printLines([compressHostlist(hosts)]);
  }
}
