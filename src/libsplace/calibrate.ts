import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import type { CostConstants } from '../schedule/choose/constants.js';
import { readMeasurements } from '../schedule/choose/costs-file.js';
import { discard, draftPath } from '../support/drafts.js';
import { SplaceError } from '../support/errors.js';
import { packagePath, splaceCommand } from '../support/package-path.js';
import { type BuildOptions, runTool } from './build/compile.js';

/** Launches the measuring program with these options of `splace run`. What its ranks cannot measure is left out. */
export async function calibrate(
  mpicc: string,
  runOptions: string[],
  { cache, env }: BuildOptions,
): Promise<Partial<CostConstants>> {
  const folder = draftPath(join(cache.open('runtimes'), 'calibrate'));
  const program = join(folder, 'calibrate');
  try {
    mkdirSync(folder, { mode: 0o700 });
    await runTool(mpicc, ['-std=c11', '-O2', packagePath('plugins/calibrate/calibrate.c'), '-o', program], '.', env);
    const [node, ...words] = splaceCommand();
    const { stdout, failed } = await execa(
      node,
      [...words, 'run', '--job-name=splace-calibrate', ...runOptions, '--', program],
      { env, reject: false, stdin: 'ignore', stderr: 'inherit' },
    );
    const constants = readMeasurements(stdout);
    if (failed || Object.keys(constants).length === 0) throw new SplaceError('the measuring job failed');
    return constants;
  } finally {
    discard(folder);
  }
}
