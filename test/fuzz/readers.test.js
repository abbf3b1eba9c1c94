import { execa } from 'execa';
import { expect, test } from 'vitest';
import { describeWith, folderOf } from '../helpers/index.js';

describeWith('fuzzer', 'mpich')('under the sanitizers', () => {
  test.each([
    ['plan', 'followers_link'],
    ['pmi-relay', 'answer_pmi2'],
    ['bindings', 'gpus_choose'],
  ])(
    'the %s reader survives its stored inputs and their mutations, and gets as far as %s',
    async (harness, deepest) => {
      const { stderr } = await execa('scripts/fuzz', ['0', harness], {
        env: { FUZZ_RUNS: '2000', FUZZ_FINDINGS: folderOf() },
      });
      expect(stderr).toMatch(/Done 2000 runs/);
      expect(stderr).toMatch(new RegExp(`^COVERED_FUNC.* ${deepest} `, 'm'));
    },
  );
});
