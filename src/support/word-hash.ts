/** One step of the 32-bit hash in the runtime plan. `plugins/mpi/base/hash.h` has its twin. */
export function hashStep(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e3779b1);
  const spread = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca77);
  return (spread ^ (spread >>> 13)) >>> 0;
}

export function hashWords(seed: number, words: ArrayLike<number>): number {
  let hash = seed;
  for (let index = 0; index < words.length; index++) hash = hashStep(hash, words[index]);
  return hash;
}
