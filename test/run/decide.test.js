import { expect, test } from 'vitest';
import { decide } from '../../src/run/decide.ts';
import { warning } from '../../src/support/warnings.ts';

const planOf = (hosts, more) => ({
  nodes: [...new Set(hosts)].map((host) => ({ host })),
  ranks: hosts.map((host) => ({ host })),
  ...more,
});
const times = (count, hostOf) => Array.from({ length: count }, (_, rank) => hostOf(rank));
const SHORT = { best: planOf([...'baba']) };
const LONG = {
  best: planOf(times(260, (rank) => 'ab'[rank % 2])),
  inBlocks: planOf(times(260, (rank) => 'ab'[+(rank >= 130)])),
};
const SCATTERED = {
  best: planOf(times(16_384, (rank) => `n${(rank * 7) % 512}`)),
  inBlocks: planOf(times(16_384, (rank) => `n${rank >> 5}`)),
};
const UNEVEN = planOf(times(300, (node) => times(1 + (node % 2), () => `n${node}`)).flat());

const limits = (more) => ({ limits: { startsOnlyBlocks: false, binds: true, ...more } });
const [PMI2, PMIX, HYDRA] = [
  limits({ nodeMapping: 'pmi2' }),
  limits({ nodeMapping: 'pmix' }),
  limits({ startsOnlyBlocks: true }),
];
const WRAPPER = { mpi: { name: 'unknown' } };
const CRAY = { mpi: { name: 'unknown', readsRankOrder: true }, ...limits({ canRunPlain: true }) };
const NO_HELPER = { helper: { reason: 'no compiler' } };
const [BUILT, UNBUILT] = [{ libsplace: { value: 'lib' } }, { libsplace: { reason: 'no mpicc' } }];

function decided({ wishes, ...request }, facts, candidates) {
  return decide(
    { apply: 'auto', tools: {}, libsplace: { reorder: false, ...wishes }, ...request },
    { mpi: { name: 'mvapich', protocol: 'pmi2' }, helper: { value: 'helper' }, ...limits(), ...facts },
    candidates,
  );
}

test.each([
  ['a short mapping', {}, PMI2, SHORT, 'launcher'],
  ['a long mapping', {}, { ...PMI2, ...BUILT }, LONG, 'runtime lib'],
  ['a long mapping without libsplace', {}, { ...PMI2, ...UNBUILT }, LONG, 'nodes blocks-only'],
  ['a long mapping for PMI-1', {}, { ...PMI2, mpi: { protocol: 'pmi1' } }, LONG, 'launcher'],
  ['a long mapping and --apply launcher', { apply: 'launcher' }, { ...PMI2, ...BUILT }, LONG, 'nodes blocks-only'],
  ['the same behind a wrapper', { apply: 'launcher' }, { ...PMI2, mpi: {} }, LONG, 'launcher'],
  [
    'a long mapping for a wrapper that may have no MPI',
    {},
    { ...PMI2, ...BUILT, ...WRAPPER },
    LONG,
    'nodes blocks-only',
  ],
  ['the same under --pattern auto', { learning: {} }, { ...PMI2, ...BUILT, ...WRAPPER }, LONG, 'runtime lib'],
  ['a mapping that is long even in blocks', {}, { ...PMI2, ...BUILT }, { best: UNEVEN }, 'plain mapping-too-long'],
  ['a mapping that PMIx takes', {}, PMIX, LONG, 'launcher'],
  ['a mapping over 128 KiB for PMIx', {}, { ...PMIX, ...BUILT }, SCATTERED, 'runtime lib'],
  ['--apply runtime without libsplace', { apply: 'runtime' }, UNBUILT, SHORT, 'launcher cannot-renumber'],
  ['--apply nodes', { apply: 'nodes' }, PMI2, { inBlocks: LONG.inBlocks }, 'nodes'],
  ['no helper', {}, NO_HELPER, SHORT, 'launcher no-helper'],
  ['no helper and no wish to bind', { binder: 'none' }, NO_HELPER, SHORT, 'launcher'],
  ['no helper for pmi2', {}, { ...PMI2, ...NO_HELPER }, SHORT, 'plain no-helper-for-mpi'],
  ['nodes that cannot run the helper', {}, { ...PMI2, unreachable: 'not shared' }, {}, 'plain no-helper-for-mpi'],
  ['Hydra with the helper', {}, HYDRA, SHORT, 'launcher'],
  ['Hydra without it', {}, { ...HYDRA, ...NO_HELPER, ...BUILT }, SHORT, 'runtime lib no-helper'],
  [
    'a line that cannot be placed',
    {},
    { obstacle: warning('line-unplaceable', { reason: 'cyclic' }) },
    {},
    'plain line-unplaceable',
  ],
  [
    'the same, recorded',
    { wishes: { record: 'dir' } },
    { obstacle: warning('line-unplaceable', { reason: 'cyclic' }), ...BUILT },
    {},
    'plain lib line-unplaceable',
  ],
  ['a first run of --pattern auto', {}, BUILT, { ...SHORT, isRecorded: true }, 'launcher lib'],
  ['schedules without libsplace', {}, UNBUILT, { best: planOf([...'ab'], { schedules: [] }) }, 'launcher no-libsplace'],
  ["Cray's MPI", {}, { ...CRAY, ...BUILT }, LONG, 'rank-order'],
  ["Cray's MPI in Slurm's own order", {}, CRAY, { best: LONG.inBlocks }, 'launcher'],
  ["Cray's MPI and --apply launcher", { apply: 'launcher' }, CRAY, SHORT, 'launcher'],
  ["Cray's MPI on nodes that lack the cache", {}, { ...CRAY, unreachable: 'not shared' }, SHORT, 'launcher no-helper'],
  ['--apply rank-order behind a wrapper', { apply: 'rank-order' }, { ...CRAY, ...WRAPPER }, SHORT, 'rank-order'],
  ['--apply rank-order under Hydra', { apply: 'rank-order' }, HYDRA, SHORT, 'launcher no-rank-order'],
  ['libsplace that nothing needs', {}, BUILT, SHORT, 'launcher'],
])('%s', (_, request, facts, candidates, expected) => {
  const { kind, apply, libsplace, warnings } = decided(request, facts, candidates);
  expect([apply ?? kind, libsplace, ...warnings.map(({ code }) => code)].filter(Boolean).join(' ')).toBe(expected);
});

test("renumbered ranks start in blocks, with rank 0's node first", () => {
  expect(decided({ apply: 'runtime' }, BUILT, SHORT).rankOfProcess).toEqual([0, 2, 1, 3]);
});
