import { at, InputError } from './errors.js';
import { expandHostlist } from './hostlist.js';
import { checkLimit } from './limits.js';
import { linesOf, type Source } from './source.js';

/** The host of each rank, from a file as Slurm takes it: hostlists, `host*count` and comments. */
export function readHostfile(source: Source): string[] {
  const hosts: string[] = [];
  for (const { text, file, line } of linesOf(source)) {
    at({ file, line }, () => {
      for (const [, term, count = '1'] of text
        .replace(/#.*/, '')
        .matchAll(/((?:\[[^[\]]*\]|[^\s,])+?)(?:\*(\d+))?(?=[\s,]|$)/g)) {
        for (const host of expandHostlist(term)) {
          checkLimit('ranks', hosts.length + Number(count));
          for (let copy = 0; copy < Number(count); copy++) hosts.push(host);
        }
      }
    });
  }
  if (hosts.length === 0) throw new InputError('the file names no host', { file: source.name });
  return hosts;
}

export function formatHostfile(hosts: readonly string[]): string {
  return `${hosts.join('\n')}\n`;
}
