import { nodesAround, type Syntax, valuesIn } from '../input/shell-syntax.js';

/** The word srun, also after a path, `\n` or `${NAME-`, but not as a variable's name or a part of a file's. */
export const MENTION = /(?:(?<![\w.$]|\w-|\$\{)|(?<=\\[nt]|\$\{\w+-))srun(?![\w./=-])/;

/** Why the srun at this place, which is no command of the script, stays. Gives nothing where it cannot be run. */
export function whyMentionStays(script: string, nodes: Syntax[], offset: number): string | undefined {
  const around = nodesAround(nodes, offset);
  const has = (type: string): boolean => around.some((node) => node.type === type);
  if (has('HereDocBody')) return 'it is in a here-document';
  if (around.some(({ type, name }) => type === 'Function' && name?.pos === offset)) return undefined;
  if (!has('Word') && !has('Assignment')) {
    const isComment = /(^|[\s;&|()])#/.test(script.slice(script.lastIndexOf('\n', offset) + 1, offset));
    return isComment ? undefined : 'its line could not be parsed';
  }
  const inner = around.findLast(({ type }) => /^(Command|CommandExpansion|Assignment|ParameterExpansion)$/.test(type));
  if (inner?.type === 'CommandExpansion') return 'it is inside backquotes with escapes';
  if (inner?.type !== 'Command' || has('Assignment')) return 'it is the value of a variable';
  const words = valuesIn(inner);
  if (!/^(echo|printf|which|type|hash|command -[vV])( |$)/.test(words.join(' ')))
    return `${words[0]} runs it, and not the script`;
  return words.includes('printf') && words[1] === '-v'
    ? 'it is the value of a variable'
    : whyOutputMayRun(script, around);
}

/** A message that only goes to the job's output launches nothing. */
function whyOutputMayRun(script: string, around: Syntax[]): string | undefined {
  const command = around.findLast(({ type }) => type === 'Command');
  const isSaved = command?.suffix?.some(
    ({ type, pos, end }) => type === 'Redirect' && !/(&[12]|\/dev\/(null|stderr))$/.test(script.slice(pos, end)),
  );
  const isPassedOn = around.some(({ type, commands = [] }) =>
    type === 'Pipeline'
      ? commands.length > 1
      : /^(CommandExpansion|ProcessSubstitution|Redirected|Function)$/.test(type),
  );
  return isSaved || isPassedOn ? 'it is in output that may be run later' : undefined;
}
