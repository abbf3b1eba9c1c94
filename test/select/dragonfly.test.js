import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useCluster } from '../helpers/cluster.js';
import { describeWith, fileOf, folderOf, splace, splaceJson } from '../helpers/index.js';

const TREE = [
  ...['01-04', '05-08', '09-12', '13-16'].map((nodes, index) => `SwitchName=s${index} Nodes=n[${nodes}]`),
  'SwitchName=g0 Switches=s[0-1]\nSwitchName=g1 Switches=s[2-3]\nSwitchName=top Switches=g[0-1]',
].join('\n');

describeWith('slurm')('where Slurm says that its tree is a dragonfly', () => {
  useCluster({ conf: 'TopologyParam=dragonfly', topology: fileOf('topology.conf', `${TREE}\n`) });

  test('its groups are the switches below the top', async () => {
    const { shape, hierarchy } = await splaceJson(['fabric', 'show']);
    expect(shape).toEqual({ kind: 'dragonfly', groups: 2, switchesInGroup: 2 });
    expect(hierarchy[0].children.map(({ hosts }) => hosts)).toEqual(['n[01-08]', 'n[09-16]']);
  });

  test('a job that fits one group runs in one, with its files held in the cache until it ends', async () => {
    const cache = folderOf();
    const script = `echo $SLURMD_NODENAME $(ls ${cache}/holds | wc -l)`;
    const words = ['run', '-N6', '-n6', '-x', 'n[01-03]', '--pattern', 'ring', 'sh', '-c', script];
    const { stdout } = await splace(words, { env: { SPLACE_CACHE_DIR: cache, SPLACE_CACHE_SIZE: '0' } });
    expect(stdout.split('\n').filter((line) => /^n(09|1[0-6]) 1$/.test(line))).toHaveLength(6);
    expect([readdirSync(join(cache, 'holds')), readdirSync(join(cache, 'plans'))]).toEqual([[], []]);
  });
});
