import { runInForeground } from '../launch/process/foreground.js';
import type { Program } from '../launch/program.js';
import { plainStep } from '../launch/srun/commands.js';
import { choosePmi } from '../launch/srun/pmi.js';
import type { Notices } from '../support/notices.js';
import { recogniseMpi } from './frameworks/mpi.js';

/** Runs a line as srun would, apart from picking the plugin that its MPI needs. It reads no settings, which may be what is wrong. */
export async function runUnplaced(request: Program, notices: Notices): Promise<number> {
  const pmi = await choosePmi(request, await recogniseMpi({ ...request, tools: {} }), notices);
  return (await runInForeground([plainStep({ request, pmi, env: request.env })], request.env)).exitCode;
}
