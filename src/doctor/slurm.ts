import { quote } from 'shlex';
import { ask, queryConfig, queryPmiPlugins } from '../slurm/queries.js';
import { releaseOf, TESTED_VERSIONS } from '../slurm/versions.js';
import { findProgram } from '../support/find-program.js';
import { packagePath } from '../support/package-path.js';
import { type Finding, gap, install, ok, option } from './finding.js';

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
  const setting = await queryConfig();
  if (setting === undefined) {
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
  const release = releaseOf(version);
  const tested = TESTED_VERSIONS.map(releaseOf);
  if (tested.includes(release)) return ok('slurm', `version ${version}, which splace is tested on`);
  const found = `version ${version}, which splace is not tested on (it is on ${TESTED_VERSIONS.join(', ')})`;
  if (release > tested[0]) return ok('slurm', found);
  const lost = 'srun may refuse a placed step, and the job then runs as plain srun';
  return gap('slurm', found, lost, `${install('slurm-wlm', 'slurm', env)}, in a newer version`);
}
