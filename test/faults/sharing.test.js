import { readdirSync } from 'node:fs';
import { execaSync } from 'execa';
import { expect, test } from 'vitest';
import { underSalloc, useCluster } from '../helpers/cluster.js';
import { compile, describeWith, fileOf, folderOf, SMALL_FLAGS } from '../helpers/index.js';

describeWith('slurm', 'compiler')('one empty cache', () => {
  // Fifty steps at once on a small machine can keep the controller busy for long.
  useCluster({ conf: 'MessageTimeout=100' });

  test('serves fifty runs at once, whose builds of the helper all differ', async () => {
    const sources = execaSync('find', ['plugins/rank', '-name', '*.c'], { lines: true }).stdout;
    // Fifty real builds would take a minute, and a few bytes after a program change nothing but its hash.
    const helper = compile('cc', 'helper', ...sources);
    const cc = `#!/bin/sh\nwhile [ "$1" != -o ]; do shift; done\ncp ${helper} "$2"\necho $$ >>"$2"`;
    const env = { SPLACE_CACHE_DIR: folderOf(), SPLACE_CC: fileOf('cc', cc) };
    const run = `$SPLACE run ${SMALL_FLAGS.join(' ')} --overlap --mpi=pmi2 --binder=none --quiet --strict -n1 --pattern ring echo ran`;
    const script = `for _ in $(seq 50); do nice -n 19 ${run} </dev/null & done; wait`;
    const { stdout, stderr } = await underSalloc('-N1', script, { env, timeout: 280_000 });
    expect([stdout.split('\n'), stderr]).toEqual([new Array(50).fill('ran'), '']);
    const entries = readdirSync(env.SPLACE_CACHE_DIR, { recursive: true }).filter((name) => /^[^s].*\//.test(name));
    expect(entries.sort().map((name) => name.replace(/[\da-f]{32}/, ''))).toEqual([
      'helpers/splace-rank-',
      'helpers/splace-rank-.names',
      'helpers/splace-rank-.names/echo',
      'hostfiles/',
      'kinds/',
      'plans/.json',
    ]);
  }, 300_000);
});
