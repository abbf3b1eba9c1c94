import { excerpt, InputError } from '../support/errors.js';

const MOST_CPUS = 2 ** 16;

/** The kernel's list form, such as `0-3,8`. */
export function parseCpuList(text: string): number[] {
  let count = 0;
  return text.split(',').flatMap((span) => {
    const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(span) ?? [];
    count += Number(last) - Number(first) + 1;
    if (!(Number(first) <= Number(last) && Number(last) < MOST_CPUS && count <= MOST_CPUS))
      throw new InputError(`expected a list such as 0-3,8, found ${excerpt(text)}`);
    return Array.from({ length: Number(last) - Number(first) + 1 }, (_, step) => Number(first) + step);
  });
}

export function formatCpuList(cpus: readonly number[]): string {
  const sorted = cpus.toSorted((a, b) => a - b);
  const firsts = sorted.filter((cpu, index) => sorted[index - 1] !== cpu - 1);
  const lasts = sorted.filter((cpu, index) => sorted[index + 1] !== cpu + 1);
  return firsts.map((first, index) => (first === lasts[index] ? `${first}` : `${first}-${lasts[index]}`)).join(',');
}

/** hwloc's form: words of 32 bits, highest first, of which empty ones are 0. Masks can be far wider than 64 bits. */
export function parseCpuMask(text: string): number[] {
  const words = text.replace(/^0xf\.\.\.f,?/, '').split(',');
  if (words.length > MOST_CPUS / 32 || !words.every((word) => /^((0x)?[\da-f]{1,8})?$/i.test(word))) {
    throw new InputError(`expected a mask such as 0x000000ff, found ${excerpt(text)}`);
  }
  const cpus: number[] = [];
  for (const [place, word] of words.reverse().entries()) {
    for (let bits = Number.parseInt(word || '0', 16), cpu = 32 * place; bits !== 0; bits >>>= 1, cpu++) {
      if (bits & 1) cpus.push(cpu);
    }
  }
  return cpus;
}
