import { basename } from 'node:path';

/** Programs that run the rest of their line, each with its options that stand alone and those that a value follows. */
const PREFIXES = new Map<string, { alone?: RegExp; valued?: RegExp }>([
  ['exec', {}],
  ['command', {}],
  ['nohup', {}],
  ['env', { alone: /^(\w+=|-u.|--unset=)/, valued: /^(-u|--unset)$/ }],
  ['time', { alone: /^(-[apqv]+$|-[fo].|--(verbose|portability|append|format=|output=))/, valued: /^-[fo]$/ }],
  ['timeout', { alone: /^([\d.$]|-v$|-[sk].|--(preserve|foreground|verbose|signal=|kill-after=))/, valued: /^-[sk]$/ }],
  ['nice', { alone: /^(-n?-?\d|--adjustment=)/, valued: /^-n$/ }],
  ['stdbuf', { alone: /^(-[ioe].|--\w+=)/, valued: /^-[ioe]$/ }],
]);

/**
 * The index of the word that a command runs in the end. An option that changes how that word is found or started, as
 * in `env -i` and `exec -a`, ends the search, and so does a function of the script's with a prefix's name.
 */
export function commandIndex(words: string[], functions: string[]): number {
  let index = 0;
  while (index < words.length && !functions.includes(words[index])) {
    const prefix = PREFIXES.get(basename(words[index]));
    if (!prefix) break;
    for (index++; index < words.length; index++) {
      if (prefix.valued?.test(words[index])) index++;
      else if (words[index] !== '--' && !prefix.alone?.test(words[index])) break;
    }
  }
  return index;
}
