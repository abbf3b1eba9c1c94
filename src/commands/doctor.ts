import { Command, Flags } from '@oclif/core';
import { Context } from '../cli/context.js';
import { FabricFinder } from '../cli/fabric-finder.js';
import { fabricFlags, outputFlags } from '../cli/flags.js';
import { printJson, printLines } from '../cli/terminal.js';
import type { Finding } from '../doctor/finding.js';
import { countOf, printable } from '../report/format.js';

export default class Doctor extends Command {
  static override summary = 'Check this site, and say what each gap costs and how to mend it.';
  static override description =
    'It runs two short steps, one to see a node and one placed on two nodes, in the current allocation or in jobs of their own. Options after -- go to their srun, to name a partition or to ask more nodes.';
  static override usage = 'doctor [OPTIONS] [-- SRUN OPTIONS]';
  static override examples = ['<%= config.bin %> doctor', '<%= config.bin %> doctor -- --nodes=4 --gpus-per-node=1'];
  static override strict = false;
  static override flags = {
    ...fabricFlags,
    mpicc: Flags.string({ summary: "The MPI's C compiler. [default: mpicc]", helpValue: 'CC' }),
    'no-job': Flags.boolean({ summary: 'Start no job, and leave the compute nodes unchecked.' }),
    strict: Flags.boolean({ summary: 'Exit with 1 if there is a gap.' }),
    json: outputFlags.json,
    quiet: Flags.boolean({ char: 'Q', summary: 'Print only the gaps.' }),
  };

  async run(): Promise<void> {
    const { flags, argv } = await this.parse(Doctor);
    const [context, { examineSite }] = await Promise.all([Context.of(flags), import('../doctor/examine.js')]);
    const findings: Finding[] = [];
    for await (const finding of examineSite({
      cache: context.cache,
      env: process.env,
      tools: context.settings,
      loadFabric: (notices) => new FabricFinder(context.settings, notices).ifKnown(),
      srunOptions: flags['no-job'] ? undefined : argv.map(String),
    })) {
      findings.push(finding);
      if (!flags.json && (!flags.quiet || finding.status === 'gap')) printLines(describe(finding));
    }
    const gaps = findings.filter(({ status }) => status === 'gap').length;
    if (flags.json) printJson({ findings, gaps });
    else if (!flags.quiet) printLines(['', gaps === 0 ? 'Nothing is missing.' : `${countOf(gaps, 'gap')}.`]);
    if (flags.strict && gaps > 0) process.exitCode = 1;
  }
}

function describe(finding: Finding): string[] {
  const line = (status: string, label: string, text: string): string =>
    `${status.padEnd(7)}${label.padEnd(10)}${printable(text)}`;
  const first = line(finding.status === 'gap' ? 'GAP' : finding.status, finding.topic, finding.found);
  return finding.status === 'ok'
    ? [first]
    : [first, line('', '  lost', finding.lost), line('', '  mend', finding.remedy)];
}
