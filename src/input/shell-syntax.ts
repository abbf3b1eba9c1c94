import { parse } from 'unbash';

/** As much of a node of the shell parser's tree as matters here. */
export interface Syntax {
  type: string;
  pos: number;
  end: number;
  text?: string;
  value?: string;
  name?: Syntax;
  suffix?: Syntax[];
  commands?: Syntax[];
  source?: string;
}

/** Every node of a script, each before those inside it. */
export function syntaxOf(script: string): Syntax[] {
  const nodes: Syntax[] = [];
  // The parser works parts of its tree out on demand, and serialising it is its one way to visit them all.
  JSON.stringify(parse(script), (_, value?: Syntax) => {
    // Backquotes with escapes are parsed from an unescaped copy, whose places are not the script's.
    if (value?.type === 'Script' && value.source !== undefined) return undefined;
    if (value?.type) nodes.push(value);
    return value;
  });
  return nodes;
}

/** The nodes that hold a place, from the outermost. */
export function nodesAround(nodes: Syntax[], offset: number): Syntax[] {
  return nodes.filter(({ pos, end }) => pos <= offset && offset < end);
}

/** A command's name and arguments, without its redirections and assignments. */
export function wordsIn({ name, suffix = [] }: Syntax): Syntax[] {
  return [...(name ? [name] : []), ...suffix.filter(({ type }) => type === 'Word')];
}

export function valuesIn(command: Syntax): string[] {
  return wordsIn(command).map(({ value = '' }) => value);
}
