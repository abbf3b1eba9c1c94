import { at, excerpt, InputError } from '../support/errors.js';
import { countHosts, expandHostlist, termsOf } from './hostlist.js';
import { checkLimit } from './limits.js';
import { linesOf, type Source } from './source.js';

const HINT = 'Write a host once for each of its ranks, or as host*count.';

/** The host of each rank, from a file as Slurm takes it: hostlists, `host*count` and comments. */
export function readHostfile(source: Source): string[] {
  const entries: { hostlist: string; copies: number }[] = [];
  let ranks = 0;
  for (const { text, file, line } of linesOf(source)) {
    at({ file, line }, () => {
      for (const [place, term] of termsOf(text.replace(/#.*/, '')).entries()) {
        const [, hostlist, count = '1'] = /^(.+?)(?:\*(\d+))?$/.exec(term) ?? [];
        // Other launchers write `host:4` or `host 4`, which would pass for host names.
        if (hostlist.includes(':') || (place > 0 && /^\d+$/.test(term) && !/^\d/.test(text)) || Number(count) === 0)
          throw new InputError(`expected hosts, found ${excerpt(text)}`, { hint: HINT });
        ranks += countHosts(hostlist) * Number(count);
        checkLimit('ranks', ranks);
        entries.push({ hostlist, copies: Number(count) });
      }
    });
  }
  if (ranks === 0) throw new InputError('the file names no host', { file: source.name });
  const hosts: string[] = [];
  for (const { hostlist, copies } of entries) {
    for (const host of expandHostlist(hostlist)) for (let copy = 0; copy < copies; copy++) hosts.push(host);
  }
  return hosts;
}

export function formatHostfile(hosts: readonly string[]): string {
  return `${hosts.join('\n')}\n`;
}
