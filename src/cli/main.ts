import { readFileSync } from 'node:fs';
import { Config, type Interfaces, run, settings } from '@oclif/core';
import { commands } from '../commands/index.js';
import { reasonOf } from '../support/errors.js';
import { takeOpenFilesLimit } from '../support/open-files.js';
import { packagePath } from '../support/package-path.js';
import { printNote, reportFailure } from './terminal.js';

/** These find their own --help, since one after the program's name is the program's. */
const TAKE_A_PROGRAM = ['run', 'compare', 'batch'];

export async function main(argv: string[]): Promise<void> {
  takeOpenFilesLimit();
  settings.enableAutoTranspile = false;
  // A reader that has seen enough, such as `head`, is no failure of ours.
  for (const stream of [process.stdout, process.stderr]) {
    // oclif's own listener throws, which would print a stack trace.
    stream.removeAllListeners('error').on('error', (error: NodeJS.ErrnoException) => {
      if (error.code === 'EPIPE') return;
      if (stream === process.stdout) printNote(`error: cannot write to standard output: ${reasonOf(error)}`);
      process.exitCode = 1;
    });
  }
  try {
    await dispatch(argv);
  } catch (error) {
    process.exitCode = reportFailure(error);
  }
}

async function dispatch(argv: string[]): Promise<void> {
  const root = packagePath();
  const words = [1, 2].find((count) => Object.hasOwn(commands, argv.slice(0, count).join(':')));
  const wantsHelp = !TAKE_A_PROGRAM.includes(argv[0]) && argv.some((word) => word === '--help' || word === '-h');
  if (words === undefined || wantsHelp) {
    const config = await Config.load(root);
    if (!process.stdin.isTTY) (await import('./suggestions.js')).refuseUnknownCommand(config, argv);
    await run(argv, config);
    return;
  }
  // The plugins serve only help, completion and mistyped commands, and loading them would double the start-up time.
  const pjson: Interfaces.PJSON = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  const config = await Config.load({
    root,
    pjson: { ...pjson, oclif: { ...pjson.oclif, plugins: [] } },
    userPlugins: false,
  });
  const id = argv.slice(0, words).join(':');
  await config.runCommand(id, argv.slice(words)).catch(async (error) => {
    const { withFlagSuggestion } = await import('./suggestions.js');
    throw withFlagSuggestion(error, Object.keys(config.findCommand(id)?.flags ?? {}));
  });
}
