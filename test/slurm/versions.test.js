import { expect, test } from 'vitest';
import { TESTED_VERSIONS } from '../../src/slurm/versions.ts';
import { read } from '../helpers/index.js';

test('the versions that doctor calls tested are those that CI runs and the manual names', () => {
  expect([...read('.ci/run').matchAll(/test:slurm -- (\S+)/g)].map(([, version]) => version)).toEqual(
    TESTED_VERSIONS.slice(1),
  );
  const list = `${TESTED_VERSIONS.slice(0, -1).join(', ')} and ${TESTED_VERSIONS.at(-1)}`;
  for (const page of ['README.md', 'docs/launching.md']) expect(read(page)).toContain(list);
});
