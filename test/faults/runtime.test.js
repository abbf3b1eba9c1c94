import { cpSync, readdirSync, readFileSync, statSync, truncateSync } from 'node:fs';
import { basename, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { hashOf } from '../../src/support/cache.ts';
import { useCluster } from '../helpers/cluster.js';
import { compile, describeWith, folderOf, splace } from '../helpers/index.js';
import { onOwnDisk } from './mounts.js';

describeWith('slurm', 'mpich')('a job with libsplace', () => {
  useCluster();
  let halo, library;
  beforeAll(async () => {
    halo = compile('mpicc.mpich', 'halo', 'examples/halo.c');
    library = (await splace('runtime build --mpicc mpicc.mpich', { reject: true })).stdout;
  });
  /** Takes just the library and its seal: another suite may be building in the shared cache. */
  const cacheWithLibrary = () => {
    const [folder, name] = [folderOf(), basename(library)];
    for (const entry of [join('runtimes', name), join('seals', hashOf(name, readFileSync(library)))])
      cpSync(join(library, '../..', entry), join(folder, entry));
    return folder;
  };
  const cutShort = (folder) => {
    for (const path of readdirSync(folder).map((name) => join(folder, name)))
      if (statSync(path).isFile()) truncateSync(path, statSync(path).size >> 1);
  };

  test('finishes, and says why, when the profile and the summary meet a full disk', async () => {
    const script = `mkdir "$SPLACE_CACHE_DIR/runs" && mount --bind "$DISK" "$SPLACE_CACHE_DIR/runs" && fill
      splace run --launcher=local -n2 --record "$DISK" ${halo}; echo $?; left`;
    const { stdout, stderr } = await onOwnDisk('size=4k', script, { SPLACE_CACHE_DIR: cacheWithLibrary() });
    expect(stdout).toMatch(/^halo .*correct.*\n0$/);
    expect(stderr).toMatch(/summary .* written: No space left[\s\S]*profile \S+ cannot be written: No space left/);
    expect(stderr).not.toMatch(/MPI_Finalize/);
  });

  test('does not load a library that is cut short', async () => {
    const env = { SPLACE_CACHE_DIR: cacheWithLibrary(), SPLACE_MPICC: 'absent' };
    cutShort(join(env.SPLACE_CACHE_DIR, 'runtimes'));
    const { stderr, exitCode } = await splace(`run -N1 -n2 --record ${folderOf()} ${halo}`, { env });
    expect([exitCode, stderr]).toEqual([0, expect.stringMatching(/no mpicc .*; nothing is recorded/)]);
  });

  test('learns again if its profile is cut short', async () => {
    const env = { SPLACE_CACHE_DIR: cacheWithLibrary(), SPLACE_PROFILE_DIR: folderOf() };
    const run = () => splace(`run -N1 -n2 --pattern auto ${halo}`, { env, reject: true });
    await run();
    cutShort(env.SPLACE_PROFILE_DIR);
    expect((await run()).stderr).toMatch(/that profile is not used[\s\S]*kept profile/);
  });
});
