// What can be learnt only on a compute node. One short step asks for all of it.
import { readFileSync } from 'node:fs';
import { execa } from 'execa';
import type { Hardware } from '../hardware/hardware.js';
import { readHardware } from '../hardware/read-hardware.js';
import { compareText, describeHosts } from '../input/hostlist.js';
import { sourceOf } from '../input/source.js';
import { countOf } from '../report/format.js';
import { jobIdIn } from '../slurm/allocation.js';
import { InputError } from '../support/errors.js';
import { packagePath } from '../support/package-path.js';
import { type Finding, gap, install, ok, SHARE_THE_CACHE } from './finding.js';
import type { SlurmSite } from './slurm.js';

const WAIT_SECONDS = 30;
const STEP = [`--immediate=${WAIT_SECONDS}`, '--time=2', '--job-name=splace-doctor', '--ntasks-per-node=1', '--quiet'];
/** The hardware goes to stdout from one task alone, so that no other output can cut into it. */
const PROBE = `if [ ! -r "$1" ]; then cache=unseen; elif "$1" --describe=SLURMD_NODENAME >/dev/null 2>&1; then cache=runs; else cache=stuck; fi
echo "splace-doctor \${SLURMD_NODENAME:-$(hostname)} $cache" >&2
[ "\${SLURM_PROCID:-0}" = 0 ] || exit 0
`;

export interface NodeProbe {
  /** The rank helper, which lies in the cache. Without a compiler, any other file there. */
  cached?: { path: string; isProgram: boolean };
  srunOptions: string[];
  env: NodeJS.ProcessEnv;
  site?: SlurmSite;
}

/** Without Slurm, jobs run on this host, and so does the probe. */
export async function examineNodes({ cached, srunOptions, env, site }: NodeProbe): Promise<Finding[]> {
  const probe = [
    'sh',
    '-c',
    PROBE + readFileSync(packagePath('libexec/describe-node'), 'utf8'),
    'sh',
    cached?.path ?? '',
  ];
  const overlap = jobIdIn(env) ? ['--overlap'] : [];
  const [file, ...args] = site ? ['srun', '--nodes=1', ...STEP, ...overlap, ...srunOptions, ...probe] : probe;
  // The size of an allocation that we are in is not this step's.
  const sizeless = { ...env, SLURM_NTASKS: undefined, SLURM_NPROCS: undefined };
  const timeout = 4000 * WAIT_SECONDS;
  const {
    failed,
    stdout,
    stderr = '',
  } = await execa(file, args, { env: sizeless, reject: false, stdin: 'ignore', timeout });
  const answers = [...stderr.matchAll(/^splace-doctor (\S+) (\w+)$/gm)]
    .map(([, host, cache]) => ({ host, cache }))
    .sort((a, b) => compareText(a.host, b.host));
  if (failed || answers.length === 0) {
    const reason = stderr.split('\n').find((line) => line.includes('error')) ?? 'it did not start in time';
    const remedy = 'splace doctor -- --partition=NAME --account=NAME, or run it under salloc';
    return [gap('nodes', `no test job ran: ${reason}`, "the nodes' cache, hwloc and GPUs are unchecked", remedy)];
  }
  return [...(cached ? [judgeCache(answers, cached)] : []), ...judgeHardware(stdout, env, site)];
}

function judgeCache(answers: { host: string; cache: string }[], cached: NonNullable<NodeProbe['cached']>): Finding {
  const hostsWith = (state: string): string[] => answers.filter(({ cache }) => cache === state).map(({ host }) => host);
  const [unseen, stuck] = [hostsWith('unseen'), cached.isProgram ? hostsWith('stuck') : []];
  const lost = 'MPI jobs there run as plain srun, and no rank is bound';
  if (unseen.length > 0)
    return gap('cache', `${describeHosts(unseen)} cannot read ${cached.path}`, lost, SHARE_THE_CACHE);
  if (stuck.length > 0)
    return gap(
      'cache',
      `${describeHosts(stuck)} cannot run ${cached.path}`,
      lost,
      `${SHARE_THE_CACHE} that is not mounted noexec, and plan on a host with the nodes' kind of processor`,
    );
  return ok('cache', `${describeHosts(answers.map(({ host }) => host))} can read it`);
}

export function judgeHardware(description: string, env: NodeJS.ProcessEnv, site?: SlurmSite): Finding[] {
  const remedy = `on the compute nodes: ${install('hwloc-nox', 'hwloc', env)}`;
  try {
    const hardware = readHardware(sourceOf('the node', description));
    const found = `${countOf(hardware.packages, 'socket')}, ${countOf(hardware.cores.length, 'core')}, ${countOf(hardware.adapters.length, 'adapter')}`;
    return [
      description.includes('<topology')
        ? ok('hwloc', found)
        : gap(
            'hwloc',
            `there is no lstopo; sysfs shows ${found}`,
            'links between GPUs and their speeds go unseen',
            remedy,
          ),
      judgeGpus(hardware, site),
    ];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [gap('hwloc', error.message, 'ranks are not bound', remedy)];
  }
}

function judgeGpus({ gpus, gpuLinks }: Hardware, site?: SlurmSite): Finding {
  if (gpus.length === 0)
    return site?.hasGpus
      ? gap(
          'gpus',
          'Slurm has GPUs, but the node that was asked shows none',
          'on such a node ranks get GPUs in order, and not the nearest',
          'splace doctor -- --gpus-per-node=1, and if there are still none, set gpu-topology to the output of nvidia-smi topo -m',
        )
      : ok('gpus', 'there are none');
  const found = countOf(gpus.length, `${gpus[0].vendor} GPU`);
  if (site && !site.hasGpus)
    return gap(
      'gpus',
      `${found}, which Slurm does not manage`,
      'no job is granted a GPU to bind',
      'add GresTypes=gpu and Gres= to slurm.conf, then: sudo systemctl restart slurmctld',
    );
  const isLinked = gpuLinks.flat().some(Boolean) || gpus.some(({ switchBandwidth }) => switchBandwidth);
  return ok('gpus', `${found}${gpus.length === 1 ? '' : isLinked ? ' with direct links' : ' joined by PCIe alone'}`);
}
