import { syntaxOf, wordsIn } from '../../input/shell-syntax.js';
import type { Word } from './word.js';

const VARIABLE = /\$(\w+)|\$\{(\w+)\}/g;
/** A task finds other values in these than we have. */
const OF_THE_STEP = /^SLURM_(NODEID|PROCID|LOCALID|NNODES|NTASKS|JOB_NUM_NODES|STEP_\w+|GPUS_ON_NODE)$/;
const DEEPEST_ASSIGNMENT = 4;

/** The simple commands of a script, which is that `argument` of the line if it is on the line at all. */
export function commandsIn(script: string, env: NodeJS.ProcessEnv, argument?: number): Word[][] {
  const nodes = syntaxOf(script);
  const assigned = nodes.filter(({ type }) => type === 'Assignment').map(({ text = '' }) => text);
  const lookUp = (name: string, depth: number): string | undefined => {
    const values = assigned.filter((text) => text.startsWith(`${name}=`));
    if (values.length === 0) return OF_THE_STEP.test(name) ? undefined : env[name];
    // Of several assignments we cannot tell which holds.
    if (values.length > 1 || depth > DEEPEST_ASSIGNMENT) return undefined;
    return expand(
      values[0]
        .slice(name.length + 1)
        .replace(/^"(.*)"$|^'(.*)'$/s, '$1$2')
        .replaceAll('\\\n', ''),
      depth + 1,
    );
  };
  const expand = (text: string, depth = 0): string =>
    text.replace(VARIABLE, (whole, bare, braced) => lookUp(bare ?? braced, depth) ?? whole);
  return nodes
    .filter(({ type }) => type === 'Command')
    .map((command) =>
      wordsIn(command).flatMap(({ text = '', value = '', pos, end }): Word[] => {
        const expanded = expand(value);
        if (/^\$\{?\w+\}?$/.test(text) && /\s|^$/.test(expanded))
          return expanded.split(/\s+/).flatMap((piece) => (piece ? { value: piece } : []));
        return [{ value: expanded, place: argument === undefined ? undefined : { argument, from: pos, to: end } }];
      }),
    );
}
