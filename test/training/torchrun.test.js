// Real torchrun, on nodes whose planned order is not that of their names.
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { hostsReported, SBATCH_WAIT, useCluster } from '../helpers/cluster.js';
import { describeWith, folderOf, read } from '../helpers/index.js';
import { CROSSED, FOUR_NODES, IN_SWITCH_ORDER } from '../helpers/training.js';

const TRAIN = `${resolve('examples/train.py')} --steps 1 --width 8`;
const RUN = `$SPLACE run ${CROSSED} ${FOUR_NODES}`;
/** Loading PyTorch is most of a test's time, so most workers here only say where they are. */
const WORKER = '--no_python ./worker';
const FILES = {
  worker: '#!/bin/sh\necho "$RANK $(hostname)"\n',
  wrapper: `#!/bin/bash\nNODE=$SLURM_NODEID\ntorchrun --nnodes $SLURM_NNODES --node_rank $NODE --master_addr n01 ${WORKER}\n`,
  'job.sbatch': `#!/bin/bash
#SBATCH ${FOUR_NODES}
head=$(scontrol show hostnames "$SLURM_JOB_NODELIST" | head -n 1)
srun torchrun --nnodes 4 --rdzv_id $RANDOM --rdzv_backend c10d --rdzv_endpoint "$head:29611" ${WORKER}
`,
};
/** Debian's torchrun cannot read its own defaults for these two. */
const env = { PET_REDIRECTS: '1', PET_TEE: '1', GLOO_SOCKET_IFNAME: 'lo', OMP_NUM_THREADS: '1' };

async function start(line) {
  const cwd = folderOf(FILES);
  const { stderr } = await execa('sh', ['-fc', `chmod +x worker wrapper; { ${line}; } >out`], {
    cwd,
    env,
    timeout: 110_000,
  });
  return { stderr, hosts: hostsReported(read(join(cwd, 'out')).replace(/^\[\w+\]:/gm, '')) };
}

describeWith('slurm', 'torch')('PyTorch', () => {
  useCluster();

  test('trains under torchrun with no rendezvous options, and each worker is on its planned host', async () => {
    const { hosts, stderr } = await start(`${RUN} torchrun --nnodes 4 ${TRAIN} --stages 2`);
    expect(hosts).toEqual(IN_SWITCH_ORDER);
    expect(stderr).toMatch(/torchrun follows the plan: .*PET_NODE_RANK.* PET_MASTER_ADDR=n01 PET_MASTER_PORT=\d+$/m);
  });

  test('trains as one task for each worker', async () => {
    expect((await start(`${RUN} /usr/bin/python3 ${TRAIN}`)).hosts).toEqual(IN_SWITCH_ORDER);
  });

  test.each([
    [
      "Slurm's node number inside bash -c",
      `${RUN} bash -c '/usr/bin/python3 -m torch.distributed.run --nnodes $SLURM_NNODES --node_rank $SLURM_NODEID --master_addr n01 ${WORKER}'`,
    ],
    ['a wrapper that --framework names', `${RUN} --framework torchrun ./wrapper`],
    ['c10d in a converted script', `$SPLACE batch ${CROSSED} job.sbatch | ${SBATCH_WAIT} -o log >&2; cat log`],
  ])('follows the plan with %s', async (_, line) => {
    expect((await start(line)).hosts).toEqual(IN_SWITCH_ORDER);
  });

  test('runs an elastic job as under srun, and claims no gain', async () => {
    const { hosts, stderr } = await start(
      `$SPLACE run ${CROSSED} -w n01,n02 -N2 torchrun --nnodes 2:3 --rdzv_conf last_call_timeout=1 --rdzv_backend c10d --rdzv_endpoint n01:29612 ${WORKER}`,
    );
    expect(hosts.toSorted()).toEqual(['n01', 'n02']);
    expect(stderr).toMatch(/torchrun is elastic; the order of its ranks is not applied/);
    expect(stderr).not.toMatch(/predicted/i);
  });
});
