import { expect, test } from 'vitest';
import { parseCommandLine, refuseMalformed, wordsOf } from '../../src/slurm/command-line.ts';
import { whyUnplaceable } from '../../src/slurm/step-request.ts';

const OWN = [
  { name: 'pattern', value: 'required' },
  { name: 'launcher', value: 'required' },
  { name: 'help', letter: 'h', value: 'none' },
];
const parse = (text) => parseCommandLine(text.split(' '), OWN);

test.each([
  ['-N 2 -n8 --time=5 --mem 1G app', '', '-N 2 -n8 --time=5 --mem 1G', 'app'],
  ['--pattern ring -l app --pattern x --help', '--pattern=ring', '-l', 'app --pattern x --help'],
  ['-luN2 -K app', '', '-l -u -N2 -K', 'app'],
  ['--ntasks-per-n 4 --patt=ring --la app', '--pattern=ring', '--ntasks-per-node 4 --label', 'app'],
  ['--exclusive app', '', '--exclusive', 'app'],
  ['--exclusive=user -I5 app', '', '--exclusive=user -I5', 'app'],
  ['--site-flag --site-value=1 app', '', '--site-flag --site-value=1', 'app'],
  ['-o --pattern -- --odd a', '', '-o --pattern', '--odd a'],
  ['-n1 : -n2 --pattern ring app', '--pattern=ring', '-n1 : -n2', 'app'],
  ['-h', '--help', '', ''],
])('%s is split into ours, Slurm’s and the program’s', (text, ...expected) => {
  const { own, options, command } = parse(text);
  expect([own, wordsOf(options), command].map((words) => words.join(' '))).toEqual(expected);
});

test.each([
  ['--ntasks-per 4 app', /could be/],
  ['-N', /-N needs a value/],
  ['--label=1 app', /takes no value/],
  ['-9 app', /no option -9/],
])('%s is left to srun, and refused where there is none', (text, message) => {
  expect(whyUnplaceable(parse(text), {})).toMatch(message);
  expect(() => refuseMalformed(parse(text).options)).toThrow(message);
});

test.each(['-m block a', '--distribution=block:block a', '-m *:block a', '-m block:cyclic a'])(
  '%s can be placed',
  (text) => {
    expect(whyUnplaceable(parse(text), {})).toBeUndefined();
  },
);

test.each([
  ['-m cyclic a', {}, /distribution cyclic/],
  ['-m plane=2 a', {}, /distribution plane/],
  ['-m arbitrary a', {}, /distribution arbitrary/],
  ['a', { SLURM_DISTRIBUTION: 'cyclic' }, /distribution cyclic/],
  ['a', { SLURM_HOSTFILE: 'f' }, /SLURM_HOSTFILE/],
  ['--multi-prog f', {}, /multi-prog/],
  ['-n1 a : -n2 b', {}, /heterogeneous/],
  ['--het-group=1 a', {}, /heterogeneous/],
])('%s with %j cannot be placed', (text, env, reason) => {
  expect(whyUnplaceable(parse(text), env)).toMatch(reason);
});
