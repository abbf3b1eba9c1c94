// Prints docs/commands.md from the built commands, as oclif's help renders them. Flags that several commands have alike
// are described once, at the end.
import { CommandHelp, Config, Help } from '@oclif/core';

const LAYOUT = { maxWidth: 120, stripAnsi: true };
const SHARED_FROM = 2;

const config = await Config.load({ root: process.cwd(), userPlugins: false });
const commands = config.commands
  .filter(({ hidden, pluginName }) => !hidden && pluginName === config.name)
  .map((command) => ({ ...command, id: command.id.replace(':', ' ') }));
const flagsOf = (command) => Object.values(command.flags).filter(({ hidden }) => !hidden);
const identityOf = ({ name, char, summary, options }) => JSON.stringify([name, char, summary, options]);
const uses = commands.flatMap(flagsOf).map(identityOf);
const isShared = (flag) => uses.filter((use) => use === identityOf(flag)).length >= SHARED_FROM;
const byName = (flags) => Object.fromEntries(flags.map((flag) => [flag.name, flag]));
const fenced = (text) =>
  `\`\`\`text\n${text
    .replace(/ +$/gm, '')
    .replace(/\n\n(?= +\$)/g, '\n')
    .trim()}\n\`\`\``;

function describeCommand(command) {
  const help = new Help(config, { ...LAYOUT, hideCommandSummaryInDescription: true });
  const own = flagsOf(command).filter((flag) => !isShared(flag));
  const shared = flagsOf(command).filter(isShared);
  const names = shared.map(({ name }) => `\`--${name}\``).sort();
  return [
    `## splace ${command.id}`,
    command.summary,
    fenced(help.formatCommand({ ...command, flags: byName(own), usage: command.usage ?? usageOf(command) })),
    ...(shared.length > 0 ? [`[Shared flags](#shared-flags): ${names.join(', ')}.`] : []),
  ];
}

function usageOf(command) {
  const required = flagsOf(command).filter((flag) => flag.required);
  const usage = new CommandHelp({ ...command, flags: byName(required) }, config, LAYOUT).defaultUsage();
  return flagsOf(command).length > required.length ? `${usage} [OPTIONS]` : usage;
}

function describeSharedFlags() {
  const flags = [
    ...new Map(
      commands
        .flatMap(flagsOf)
        .filter(isShared)
        .map((flag) => [identityOf(flag), flag]),
    ).values(),
  ];
  const help = new CommandHelp({}, config, LAYOUT);
  const rows = help.flags(flags.sort((a, b) => a.name.localeCompare(b.name, 'en')));
  return ['## Shared flags', fenced(help.section('FLAGS', rows))];
}

const introduction = [
  '# Commands',
  '<!-- Written by `npm run reference` from the commands in src/commands. -->',
  '`splace COMMAND --help` prints the same for one command, with all its flags.',
  commands.map(({ id }) => `[${id}](#splace-${id.replace(' ', '-')})`).join(' · '),
];
console.log([...introduction, ...commands.flatMap(describeCommand), ...describeSharedFlags()].join('\n\n'));
