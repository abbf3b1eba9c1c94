import { pluginFor, presetServes } from '../launch/srun/pmi.js';
import { type BuildOptions, buildRuntime, probeCompiler } from '../libsplace/build/compile.js';
import type { MpiLibrary } from '../mpi/library.js';
import { SplaceError } from '../support/errors.js';
import { type Finding, gap, install, ok } from './finding.js';
import type { SlurmSite } from './slurm.js';

const NO_RUNTIME =
  'there is no --pattern auto, recording, reordering or schedules, and large MVAPICH jobs stay in blocks';
const PROTOCOLS = { pmi1: 'PMI-1', pmi2: 'PMI-2', pmix: 'PMIx' };

export async function examineMpi(mpicc: string, options: BuildOptions, site?: SlurmSite): Promise<Finding[]> {
  const findings: Finding[] = [];
  try {
    const library = await probeCompiler(mpicc, options.env);
    findings.push(judgeStartUp(library, mpicc, options.env, site));
    findings.push(ok('mpi', `libsplace is built: ${await buildRuntime(mpicc, library, options)}`));
  } catch (error) {
    if (!(error instanceof SplaceError)) throw error;
    const remedy =
      findings.length > 0
        ? 'splace runtime build --mpicc CC, with the compiler of an MPI 3.1 library'
        : `module load mpi, export SPLACE_MPICC=CC, or ${install('libmpich-dev', 'mpich-devel', options.env)}`;
    findings.push(gap('mpi', error.message, NO_RUNTIME, remedy));
  }
  return findings;
}

export function judgeStartUp(library: MpiLibrary, mpicc: string, env: NodeJS.ProcessEnv, site?: SlurmSite): Finding {
  const { name, protocol } = library;
  if (protocol === undefined)
    return gap(
      'mpi',
      `how the MPI of ${mpicc} starts is not known`,
      "Slurm's default PMI plugin is used, whether it suits or not",
      'export SPLACE_MPI=mvapich, mpich or openmpi',
    );
  const found = `${mpicc} builds for ${name}, which speaks ${PROTOCOLS[protocol]}`;
  const plugin = pluginFor(protocol);
  if (site === undefined) return ok('mpi', found);
  if (presetServes(site.pmi.preset, plugin)) return ok('mpi', `${found}, through Slurm's ${site.pmi.preset}`);
  if (site.pmi.available.includes(plugin)) return ok('mpi', `${found}, through Slurm's ${plugin}`);
  return gap(
    'mpi',
    `${found}, but Slurm has no ${plugin} plugin`,
    'under srun each rank may start as a job of its own',
    `${install('slurm-wlm-basic-plugins libpmix2', `slurm-libpmi${plugin === 'pmix' ? ' pmix' : ''}`, env)}, or use --launcher mpiexec`,
  );
}
