import { beforeAll, expect, test } from 'vitest';
import { commands } from '../../dist/commands.js';
import { describeWith, splace } from '../helpers/index.js';
import { useWorkshop } from '../helpers/workshop.js';

const named = Object.entries(commands).map(([id, command]) => [id.replace(':', ' '), command]);

test.each(named)('the help of %s shows an example', async (name) => {
  expect((await splace(`${name} --help`)).stdout).toMatch(new RegExp(`EXAMPLES\\n +\\$ (.* && )?splace ${name}`));
});

describeWith(
  'slurm',
  'mpich',
  'simgrid',
)('the examples in help work', () => {
  const run = useWorkshop();
  beforeAll(async () => {
    const record = 'splace run -N 2 -n 8 --pattern auto --record';
    const made = await run(`${record} before ./app; ${record} after ./app; ${record} traces --record-matching ./halo`);
    expect(made.exitCode, made.stderr).toBe(0);
  });

  test.each(
    named.flatMap(([, { examples }]) => examples.map((line) => line.replaceAll('<%= config.bin %>', 'splace'))),
  )('%s', async (line) => {
    const { exitCode, stderr } = await run(line);
    expect(exitCode, stderr).toBe(0);
  });
});
