import { quote } from 'shlex';
import { ask, queryPmiPlugins } from '../slurm/queries.js';
import { findProgram } from '../support/find-program.js';
import { packagePath } from '../support/package-path.js';
import { type Finding, gap, install, ok, option } from './finding.js';

const OLDEST_VERSION = 22.05;

/** What a controller that answers has told of itself. */
export interface SlurmSite {
  setting(name: string): string;
  pmi: { preset: string; available: string[] };
  hosts: string[];
  hasGpus: boolean;
}

export async function examineSlurm(env: NodeJS.ProcessEnv): Promise<{ findings: Finding[]; site?: SlurmSite }> {
  if (!findProgram('srun', env)) {
    const remedy = `module load slurm, or ${install('slurm-client', 'slurm', env)}`;
    return { findings: [gap('slurm', 'there is no srun', 'jobs start through mpiexec or on this host', remedy)] };
  }
  const config = await ask('scontrol', ['show', 'config']);
  const setting = (name: string): string => new RegExp(`^${name}\\s*= (.*)$`, 'm').exec(config)?.[1].trim() ?? '';
  if (setting('SLURM_VERSION') === '') {
    const remedy = 'scontrol ping, and on the controller: sudo systemctl restart slurmctld';
    return { findings: [gap('slurm', 'the controller does not answer', 'no job can start', remedy)] };
  }
  const [pmi, nodes, help] = await Promise.all([
    queryPmiPlugins(),
    ask('sinfo', ['--Node', '--noheader', '--format=%N %G']),
    ask('srun', ['--help']),
  ]);
  const hosts = [...new Set(nodes.match(/^\S+/gm))];
  const plugins = ['SelectType', 'TopologyPlugin', 'TaskPlugin'].map(setting).filter(Boolean);
  return {
    site: { setting, pmi, hosts, hasGpus: /[ ,]gpu[:(]/.test(nodes) },
    findings: [
      judgeVersion(setting('SLURM_VERSION'), env),
      ok('slurm', `plugins ${[...plugins, ...pmi.available.map((name) => `mpi/${name}`)].join(', ')}`),
      help.includes('--splace-pattern')
        ? ok('slurm', 'the SPANK plugin is loaded')
        : option(
            'slurm',
            'the SPANK plugin is not loaded',
            'plain srun and sbatch do not take --splace-pattern',
            `sudo make -C ${quote(packagePath('slurm'))} install, then add its line to plugstack.conf`,
          ),
    ],
  };
}

export function judgeVersion(version: string, env: NodeJS.ProcessEnv): Finding {
  if (Number.parseFloat(version) >= OLDEST_VERSION) return ok('slurm', `version ${version}`);
  const lost = `launching is not tested before ${OLDEST_VERSION}, and srun may refuse some options`;
  return gap('slurm', `version ${version}`, lost, `${install('slurm-wlm', 'slurm', env)}, in a newer version`);
}
