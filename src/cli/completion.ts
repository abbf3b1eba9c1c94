// biome-ignore-all lint/suspicious/noTemplateCurlyInString: they are for bash to expand
import type { Command } from '@oclif/core';
import { groupBy } from '../support/arrays.js';

/**
 * oclif's own script for bash completes a flag only straight after the command, and no values or file names. The names
 * that go in are all ours, so none needs quoting.
 */
export function bashCompletion(commands: readonly Command.Loadable[]): string[] {
  const shown = commands.filter(({ hidden }) => !hidden);
  const topics = groupBy(shown, ({ id }) => id.split(':')[0]);
  const offer = (pattern: string, words: readonly string[]): string => `    ${pattern}) words='${words.join(' ')}' ;;`;
  const subcommands = [...topics].flatMap(([topic, members]) =>
    members[0].id === topic
      ? []
      : offer(
          `'2 ${topic} '*`,
          members.map(({ id }) => id.split(':')[1]),
        ),
  );
  const flags = shown.flatMap((command) => {
    const start = `*[0-9]' ${command.id.replace(':', ' ')} '*`;
    const own = Object.values(command.flags).filter(({ hidden }) => !hidden);
    return [
      ...own.flatMap((flag) =>
        flag.type === 'option' && flag.options ? offer(`${start}'|--${flag.name}|'*`, flag.options) : [],
      ),
      offer(`${start}'|-'`, [...own.map(({ name }) => `--${name}`), '--help']),
    ];
  });
  return [
    '_splace() {',
    '  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]} words=',
    '  # Bash makes a word of the = in --flag=value.',
    '  if [ "$word" = = ]; then word=; elif [ "$before" = = ]; then before=${COMP_WORDS[COMP_CWORD-2]}; fi',
    '  case "$COMP_CWORD ${COMP_WORDS[1]} ${COMP_WORDS[2]-} |$before|${word:0:1}" in',
    offer(`'1 '*`, [...topics.keys()]),
    ...subcommands,
    ...flags,
    '  esac',
    '  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")',
    '}',
    'complete -o default -F _splace splace',
  ];
}
