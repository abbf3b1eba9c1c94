import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pmiMapping } from '../../src/mpi/pmi-mapping.ts';
import { leadersOf } from '../helpers/cluster.js';

test('blocks make one triple in whatever order the nodes come', () => {
  expect(pmiMapping([...'ccaabb'])).toBe('(vector,(0,3,2))');
  expect(pmiMapping([...'ababcdcd'])).toBe('(vector,(0,2,1),(0,4,1),(2,2,1))');
});

test('the mapping puts exactly the ranks of a host together', () => {
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...'abcde'), { minLength: 1, maxLength: 60 }), (hosts) => {
      const nodes = [...pmiMapping(hosts).matchAll(/\((\d+),(\d+),(\d+)\)/g)].flatMap(([, first, count, ranks]) =>
        Array.from({ length: count * ranks }, (_, index) => Number(first) + Math.floor(index / ranks)),
      );
      expect(leadersOf(nodes)).toEqual(leadersOf(hosts));
    }),
  );
});

test('a mapping that does not fit in 1024 bytes is not offered', () => {
  expect(pmiMapping([...'ab'.repeat(126)])).toHaveLength(1016);
  expect(pmiMapping([...'ab'.repeat(127)])).toBeUndefined();
});
