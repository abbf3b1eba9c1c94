import { basename } from 'node:path';
import { commandIndex } from '../input/command-word.js';
import { nodesAround, type Syntax, valuesIn, wordsIn } from '../input/shell-syntax.js';
import { parseCommandLine } from '../slurm/command-line.js';
import { whyUnplaceable } from '../slurm/step-request.js';
import { findProgram } from '../support/find-program.js';
import { MENTION, whyMentionStays } from './mentions.js';
import { mayHoldSrun, type SourcedFile } from './sourced-files.js';

/** A place where a script may run srun: where it starts, and why it must stay as it is, if it must. */
export interface SrunLine {
  offset: number;
  obstacle?: string;
}

const ALIAS = /^[^#\n]*\balias\s+srun=/m;
const FUNCTION = /^\s*(function\s+srun(?![\w-])|srun\s*\(\s*\))/m;

/** Only a command that is plainly srun is placed. Any other srun is text, which the script may print or compare too. */
export function findSrunLines(script: string, nodes: Syntax[], sourced: SourcedFile[]): SrunLine[] {
  const functions = nodes.flatMap(({ type, name }) => (type === 'Function' ? (name?.value ?? []) : []));
  const general = obstacleToAll(script, functions, sourced);
  const calls = nodes
    .filter(({ type }) => type === 'Command')
    .flatMap((command) => {
      const words = valuesIn(command);
      const index = commandIndex(words, functions);
      return index < words.length ? { word: wordsIn(command)[index], argv: words.slice(index) } : [];
    });
  const launches = calls.filter(({ argv }) => basename(argv[0]) === 'srun' && !/\$\(|`|\s/.test(argv[0]));
  const launchWords = launches.map(({ word }) => word);
  const mentions = [...script.matchAll(new RegExp(MENTION, 'g'))]
    .filter(({ index }) => nodesAround(launchWords, index).length === 0)
    .map(({ index }) => ({ offset: index, obstacle: whyMentionStays(script, nodes, index) }));
  const unknown = calls.map(({ word, argv }) => ({ offset: word.pos, obstacle: whyUnknown(argv, script) }));
  const lines = [
    ...[...unknown, ...mentions].filter(({ obstacle }) => obstacle),
    ...sourced
      .filter(mayHoldSrun)
      .map(({ command, name }) => ({ offset: command.pos, obstacle: `the sourced file ${name} may hold an srun` })),
    ...launches.map(({ word, argv }) => ({ offset: word.pos, obstacle: general ?? obstacleIn(argv) })),
  ];
  return [...new Map(lines.map((line) => [line.offset, line])).values()].sort((a, b) => a.offset - b.offset);
}

function obstacleToAll(script: string, functions: string[], sourced: SourcedFile[]): string | undefined {
  if (/^#SBATCH\s+(hetjob|packjob)\b/m.test(script)) return 'this is a heterogeneous job';
  if (functions.includes('srun') || ALIAS.test(script)) return 'the script defines its own srun';
  const file = sourced.find(({ text = '' }) => FUNCTION.test(text) || ALIAS.test(text));
  return file && `${file.name} defines its own srun`;
}

/** A command that is all a variable, which the script never sets, is whatever the job's environment makes it. */
function whyUnknown(argv: string[], script: string): string | undefined {
  const [, name] =
    /^\$\{?([a-z_]\w*)(?:(?:\[[@*]\]|:?[-=?][^}]*)?\})?$/i.exec(argv[argv[0] === 'eval' ? 1 : 0] ?? '') ?? [];
  const isSet = new RegExp(`(?<![\\w{-])${name}\\+?=|\\bfor\\s+${name}\\b`).test(script);
  return name === undefined || isSet || MENTION.test(argv[0]) ? undefined : `$${name} may hold an srun`;
}

function obstacleIn([program, ...argv]: string[]): string | undefined {
  // splace runs the srun on PATH. The job checks again that a path names that one.
  if (!['srun', '/usr/bin/srun', findProgram('srun', process.env)].includes(program))
    return `${program} may not be the srun on PATH`;
  const line = parseCommandLine(argv, []);
  // What a variable holds and which options the site's plugins add are known when the job runs, and `run` checks then.
  const options = line.options.filter(
    ({ name, value, problem }) => !problem && (name !== 'distribution' || !value?.includes('$')),
  );
  return whyUnplaceable({ ...line, options }, {});
}
