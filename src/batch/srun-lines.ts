import { basename } from 'node:path';
import { parse } from 'unbash';
import { parseCommandLine } from '../slurm/command-line.js';
import { whyUnplaceable } from '../slurm/step-request.js';

/** A mention of srun in a script: where it starts, and why it must stay as it is, if it must. */
export interface SrunLine {
  offset: number;
  obstacle?: string;
}

/** As much of a node of the shell parser's tree as matters here. */
interface Syntax {
  type?: string;
  pos: number;
  end: number;
  text?: string;
  value?: string;
  name?: Syntax;
  suffix?: Syntax[];
}

/** Programs that run the rest of their line as a command, and what may stand between. */
const PREFIXES = /^(exec|command|env|nohup|time|timeout|nice|stdbuf)$/;
const PREFIX_ARGUMENT = /^(-|\w+=|\d)/;
const MENTION = /(?<![\w./-])srun\s/;

export function findSrunLines(script: string): SrunLine[] {
  const nodes: Syntax[] = [];
  // The parser works parts of its tree out on demand, and serialising it is its one way to visit them all.
  JSON.stringify(parse(script), (_, value: Syntax) => {
    if (value?.type) nodes.push(value);
    return value;
  });
  const ofType = (type: string): Syntax[] => nodes.filter((node) => node.type === type);
  const general = obstacleToAll(script, ofType('Function'));
  const inDocuments = ofType('HereDocBody').flatMap(({ pos, text = '' }) => {
    const found = text.search(MENTION);
    return found < 0 ? [] : { offset: pos + found, obstacle: 'it is in a here-document' };
  });
  const lines = [...ofType('Command').flatMap((command) => inspect(command, script)), ...inDocuments];
  const unique = new Map(lines.map(({ offset, obstacle }) => [offset, { offset, obstacle: general ?? obstacle }]));
  return [...unique.values()].sort((a, b) => a.offset - b.offset);
}

function obstacleToAll(script: string, functions: Syntax[]): string | undefined {
  if (/^#SBATCH\s+(hetjob|packjob)\b/m.test(script)) return 'this is a heterogeneous job';
  const isRedefined = functions.some(({ name }) => name?.value === 'srun') || /^\s*alias\s+srun=/m.test(script);
  return isRedefined ? 'the script defines its own srun' : undefined;
}

function inspect({ name, suffix = [] }: Syntax, script: string): SrunLine[] {
  const words = [...(name ? [name] : []), ...suffix.filter(({ type }) => type === 'Word')];
  const texts = words.map(({ value = '' }) => value);
  const first = texts.findIndex(
    (text, index) => !PREFIXES.test(basename(text)) && !(index > 0 && PREFIX_ARGUMENT.test(text)),
  );
  if (first >= 0 && basename(texts[first]) === 'srun' && !/^-[vV]$/.test(texts[first - 1] ?? '')) {
    const { pos, end, text } = words[first];
    // Inside backquotes the parser reads an unescaped copy, whose places are not the script's.
    if (script.slice(pos, end) !== text)
      return [{ offset: Math.max(0, script.indexOf('`')), obstacle: 'it is inside backquotes' }];
    return [{ offset: pos, obstacle: obstacleIn(texts.slice(first + 1)) }];
  }
  if (/^(echo|printf|which|type|command)$/.test(texts[0] ?? '')) return [];
  const passed = words.find(({ text = '', value = '' }) => !/\$\(|`/.test(text) && MENTION.test(`${value} `));
  return passed ? [{ offset: passed.pos, obstacle: `${texts[0]} runs it, and not the script` }] : [];
}

function obstacleIn(argv: string[]): string | undefined {
  const line = parseCommandLine(argv, []);
  // What a variable holds is known only when the job runs, and `splace run` then checks the line again.
  return whyUnplaceable(
    { ...line, options: line.options.filter(({ name, value }) => name !== 'distribution' || !value?.includes('$')) },
    {},
  );
}
