/** No node has more ranks. */
const MOST_ENTRIES = 4096;

/** The CPUs of each local rank under `map_cpu` or `mask_cpu`. Empty for other kinds, and for lists that srun will judge. */
export function cpusInBinding(binding = ''): number[][] {
  const [, kind, list] = /\b(map|mask)_cpu[:=](.*)/i.exec(binding) ?? [];
  if (kind === undefined) return [];
  return kind.toLowerCase() === 'map'
    ? entriesOf(list, /^(\d+|0x[\da-f]+)$/).map((entry) => [Number(entry)])
    : entriesOf(list, /^(0x)?[\da-f]+$/).map((entry) => bitsOf(BigInt(entry.replace(/^(0x)?/, '0x'))));
}

/** The same for `map_gpu` and `mask_gpu`, whose numbers Slurm reads as C does, so that a bare mask is decimal. */
export function gpusInBinding(binding = ''): number[][] {
  const [, kind, list] = /\b(map|mask)_gpu:([^+]*)/i.exec(binding) ?? [];
  if (kind === undefined) return [];
  const values = entriesOf(list, /^(0[0-7]*|[1-9]\d*|0x[\da-f]+)$/).map((entry) =>
    BigInt(entry.replace(/^0(?=\d)/, '0o')),
  );
  return values.map((value) => (kind.toLowerCase() === 'map' ? [Number(value)] : bitsOf(value)));
}

/** `3*2` stands for `3,3`. */
function entriesOf(list: string, number: RegExp): string[] {
  const words = list
    .toLowerCase()
    .split(',')
    .filter((word) => !/^(v|verbose|q|quiet|)$/.test(word))
    .map((word) => /^(\w+)(?:\*([1-9]\d*))?$/.exec(word) ?? []);
  if (!words.every(([, entry = '']) => number.test(entry))) return [];
  return words
    .flatMap(([, entry = '', times = '1']) => new Array<string>(Math.min(Number(times), MOST_ENTRIES)).fill(entry))
    .slice(0, MOST_ENTRIES);
}

function bitsOf(mask: bigint): number[] {
  return [...mask.toString(2)].reverse().flatMap((bit, place) => (bit === '1' ? place : []));
}
