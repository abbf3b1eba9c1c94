// public.yaml is edited by hand. It is no snapshot, so that nothing can update it while nobody looks.
import { execa } from 'execa';
import { load } from 'js-yaml';
import { expect, test } from 'vitest';
import { useCluster } from '../helpers/cluster.js';
import { describeWith, read, splace } from '../helpers/index.js';
import { jsonKeys } from './json-outputs.js';
import { choices, commandsAndFlags, exported, header, settings } from './public-surface.js';

const PROMISED = load(read('test/release/public.yaml'));
const ADVICE = 'What is gone breaks users: put it back. What is new belongs in test/release/public.yaml';

const factsOf = (subjects) =>
  Object.entries(subjects).flatMap(([subject, items]) => [subject, ...items.map((item) => `${subject}: ${item}`)]);

function expectAsPromised(section, found) {
  const listed = Object.entries(PROMISED[section]).map(([subject, items]) => [
    subject,
    Array.isArray(items) ? items : (items.match(/\S+/g) ?? []),
  ]);
  const [promised, present] = [Object.fromEntries(listed), found].map(factsOf);
  const changes = {
    gone: promised.filter((fact) => !present.includes(fact)),
    new: present.filter((fact) => !promised.includes(fact)),
  };
  expect(changes, ADVICE).toEqual({ gone: [], new: [] });
}

test.each([
  ['commands', commandsAndFlags],
  ['choices', choices],
  ['settings', settings],
  ['exports', exported],
  ['splace.h', header],
])('%s: as promised', async (section, find) => expectAsPromised(section, await find()));

test('every command that takes --json has its keys listed', () => {
  const withJson = Object.entries(commandsAndFlags()).filter(([, flags]) => flags.includes('--json'));
  expect(withJson.map(([name]) => name).filter((name) => !(name in PROMISED.json))).toEqual([]);
});

describeWith('slurm', 'mpich')('on a cluster', () => {
  useCluster();

  test('the keys of all JSON are as promised', async () => expectAsPromised('json', await jsonKeys()));

  test('libsplace defines the functions of splace.h, and no others of its own', async () => {
    const { stdout: library } = await splace('runtime build --mpicc mpicc.mpich', { reject: true });
    const { stdout: symbols } = await execa('nm', ['--dynamic', '--defined-only', library]);
    const promised = PROMISED['splace.h'].functions.map((prototype) => /\w+(?=\()/.exec(prototype)[0]);
    expect(symbols.match(/\bsplace_\w+/g).sort()).toEqual(promised.sort());
  });
});
