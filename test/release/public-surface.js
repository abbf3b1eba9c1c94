// Finds what splace offers, in the form of public.yaml: for each subject, its items.
import { commands } from '../../dist/commands.js';
import { fileOf, read, splace } from '../helpers/index.js';

const named = Object.entries(commands).map(([id, command]) => [id.replace(':', ' '), command]);
const flagsOf = ({ flags = {} }) => Object.entries(flags).filter(([, { hidden }]) => !hidden);

export function commandsAndFlags() {
  const spell = ([name, { char, type, multiple }]) =>
    `${char ? `-${char}/` : ''}--${name}${type === 'option' ? '=' : ''}${multiple ? '...' : ''}`;
  const argumentsOf = ({ args = {} }) => Object.keys(args).map((name, index) => `${index + 1}:${name.toUpperCase()}`);
  return Object.fromEntries(
    named.map(([name, command]) => [name, [...argumentsOf(command), ...flagsOf(command).map(spell)]]),
  );
}

export function choices() {
  return Object.fromEntries(
    named.flatMap(([name, command]) =>
      flagsOf(command).flatMap(([flag, { options }]) => (options ? [[`${name} --${flag}`, options]] : [])),
    ),
  );
}

export async function settings() {
  const { stderr } = await splace('plan -N 1', { env: { SPLACE_CONFIG: fileOf('config.yaml', 'colour: red\n') } });
  return {
    'config.yaml': /There are (.*)\./.exec(stderr)[1].split(', '),
    spank: [...read('plugins/spank/splace.c').matchAll(/^ +OPTION\(\d+, "([\w-]+)"/gm)].map(([, name]) => name),
  };
}

export async function exported() {
  const values = Object.keys(await import('../../dist/index.js'));
  const lists = [...read('dist/types/index.d.ts').matchAll(/\{([^}]*)\}/g)];
  const declared = lists.flatMap(([, list]) => list.split(',').flatMap((entry) => /\w+(?=\s*$)/.exec(entry) ?? []));
  return { values, types: declared.filter((name) => !values.includes(name)) };
}

/** Parameters count by their types alone, since their names are no part of a call. */
export function header() {
  const code = read('plugins/mpi/splace.h')
    .replace(/\/\*.*?\*\/|^#[^\n]*/gms, '')
    .replace(/\s+/g, ' ');
  const typeOf = (parameter) => parameter.replace(/ ?\w+(\[\])?$/, '$1');
  return {
    functions: [...code.matchAll(/(\w+ \**splace_\w+)\(([^)]*)\)/g)].map(
      ([, start, parameters]) => `${start}(${parameters.split(', ').map(typeOf).join(', ')})`,
    ),
    types: [...code.matchAll(/typedef ((?:\{[^}]*\}|[^;{])+);/g)].map(([, definition]) => definition),
  };
}
