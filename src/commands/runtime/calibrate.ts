import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { Command, Flags } from '@oclif/core';
import { Context } from '../../cli/context.js';
import { outputFlags } from '../../cli/flags.js';
import { usualCostsPath } from '../../cli/settings.js';
import { printJson, printLines } from '../../cli/terminal.js';
import { formatTable } from '../../report/format.js';
import { DEFAULT_CONSTANTS } from '../../schedule/choose/constants.js';
import { writeAtomically } from '../../support/atomic-write.js';
import { InputError, reasonOf } from '../../support/errors.js';

const USUAL_SIZE = ['--nodes=2', '--ntasks-per-node=4'];

export default class RuntimeCalibrate extends Command {
  static override summary = 'Measure what messages cost on this machine, for choosing schedules.';
  static override description =
    `It runs a short MPI job. Options after -- go to \`splace run\`, in place of ${USUAL_SIZE.join(' ')}. Fill nodes as your jobs do, and take some on different switches.`;
  static override usage = 'runtime calibrate [OPTIONS] [-- RUN OPTIONS]';
  static override examples = [
    '<%= config.bin %> runtime calibrate',
    '<%= config.bin %> runtime calibrate -o costs.json -- -N 3 --ntasks-per-node 4',
  ];
  static override strict = false;
  static override flags = {
    mpicc: Flags.string({ summary: "The MPI's C compiler. [default: mpicc]", helpValue: 'CC' }),
    output: Flags.string({
      char: 'o',
      summary: "Where to write them. [default: costs.json beside the user's settings]",
      helpValue: 'FILE',
    }),
    ...outputFlags,
  };

  async run(): Promise<void> {
    const { flags, argv } = await this.parse(RuntimeCalibrate);
    const [{ cache, settings, notices }, { calibrate }, { formatCosts }] = await Promise.all([
      Context.of(flags),
      import('../../libsplace/calibrate.js'),
      import('../../schedule/choose/costs-file.js'),
    ]);
    const path = flags.output ?? usualCostsPath(process.env);
    try {
      mkdirSync(dirname(path), { recursive: true });
    } catch (error) {
      throw new InputError(`cannot write: ${reasonOf(error)}`, { file: path });
    }
    const constants = await calibrate(settings.mpicc ?? 'mpicc', argv.length > 0 ? argv.map(String) : USUAL_SIZE, {
      cache,
      env: process.env,
    });
    writeAtomically(path, formatCosts(constants));
    notices.inform(`wrote ${path}`);
    const measured: Record<string, number | undefined> = constants;
    const rows = Object.entries(DEFAULT_CONSTANTS).map(([name, usual]) => [
      name,
      measured[name]?.toExponential(2) ?? '-',
      usual.toExponential(2),
    ]);
    if (flags.json) printJson({ path, constants });
    else if (!flags.quiet) printLines(formatTable([['Seconds, or bytes a second', 'Measured', 'Default'], ...rows]));
  }
}
