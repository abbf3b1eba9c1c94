import { existsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { isFolder, listFolder, readSource, readSources, type Source } from '../input/source.js';
import { excerpt, InputError } from '../support/errors.js';
import { type Notices, silence } from '../support/notices.js';
import { Description, type Recipe } from './description.js';
import { alltoall } from './generators/alltoall.js';
import { binomialBcast, binomialGather, recursiveDoubling, ring } from './generators/collectives.js';
import { parallel } from './generators/parallel.js';
import { stencil } from './generators/stencil.js';
import { findProfile, listProfiles } from './profile/find.js';
import type { Profile } from './profile/profile.js';
import { isCompanion } from './profile/profile.js';
import { readTraffic } from './read-traffic.js';
import { isSilent, sumTraffic, type Traffic } from './traffic.js';

/** Stands for the profile of an earlier run of the same program. */
export const AUTO_PATTERN = 'auto';

const GENERATORS = new Map<string, (description: Description) => Recipe>([
  ['stencil', stencil],
  ['alltoall', alltoall],
  ['parallel', parallel],
  ['ring', ring],
  ['recursive-doubling', recursiveDoubling],
  ['binomial-bcast', binomialBcast],
  ['binomial-gather', binomialGather],
]);

/** `unknown` where only the nodes can tell, as with one worker for each GPU. The size of the pattern then does. */
export type WorkersPerTask = number | 'unknown';

/** What `--pattern` named, with its files read but not yet parsed. */
export interface PatternSource {
  text: string;
  files: Source[];
  /** Set if it is read as the traffic between tasks of so many workers. */
  workers?: WorkersPerTask;
  parse(): Promise<Pattern>;
}

export interface Pattern extends Recipe {
  text: string;
  /** For a pattern that suits any job with at least this many ranks. */
  fewestRanks?: number;
  /** A profile keeps the traffic from GPU buffers apart. */
  gpuPart?: Pattern;
  profile?: Profile;
  /** On such a part, its profile. */
  gpuPartOf?: Profile;
  /** Every pair that talks counts as one byte. */
  isStructure?: boolean;
  note?: string;
}

export interface PatternsByMemory {
  patterns: Pattern[];
  gpuPatterns: Pattern[];
}

/** The summed traffic of descriptions and files. Without `ranks` one of them must say how many there are. */
export async function loadTraffic(texts: readonly string[], ranks?: number): Promise<Traffic> {
  const patterns = Object.values(sortByMemory(await parsePatterns(texts.map(openPattern)), [])).flat();
  const count = ranks ?? ranksOfPatterns(patterns);
  if (count === undefined) throw new InputError('the number of ranks does not follow from the pattern');
  return generateTraffic(patterns, count, silence);
}

/** A file whose name begins like `auto:NAME` is still that file. */
export function isAutoPattern(text: string): boolean {
  return text === AUTO_PATTERN || (text.startsWith(`${AUTO_PATTERN}:`) && !existsSync(text));
}

/** The NAME of `auto:NAME`, if one is given. */
export function nameOfAutoPatterns(texts: readonly string[]): string | undefined {
  const names = [...new Set(texts.filter((text) => text !== AUTO_PATTERN))].map((text) => text.replace(/^\w+:/, ''));
  if (names.includes('')) throw new InputError('the pattern auto: has no name after its colon');
  if (names.length > 1)
    throw new InputError(`a run has one profile, but ${names.map(excerpt).join(' and ')} are named`);
  return names[0];
}

export function openPattern(text: string): PatternSource {
  if (isAutoPattern(text)) {
    throw new InputError('the pattern auto needs a program, so only run, compare and batch take it', {
      hint: 'Give a file that `splace profiles list` shows, or ./auto for a file of that name.',
    });
  }
  const { words, generator } = splitDescription(text);
  if (generator) {
    const pattern = { ...describe(text, words, generator), text };
    return { text, files: [], parse: async () => pattern };
  }
  const path = existsSync(text) ? text : text.replace(/(,structure|,matrix){1,2}$/, '');
  const [structure, isMatrix] = [',structure', ',matrix'].map((word) => text.includes(word, path.length));
  const files = findFiles(path);
  return {
    text,
    files,
    async parse() {
      const { traffic, gpuTraffic, statesRanks, ...rest } = await readTraffic(files, path, structure, isMatrix);
      const common = { text, isStructure: structure, [statesRanks ? 'ranks' : 'fewestRanks']: traffic.ranks };
      return {
        ...common,
        ...rest,
        generate: () => traffic,
        gpuPart: gpuTraffic && { ...common, gpuPartOf: rest.profile, generate: () => gpuTraffic },
      };
    },
  };
}

/** Whether a description without a size of its own can be had for so many ranks. */
export function suitsRanks(description: string, ranks: number): boolean {
  const { words, generator } = splitDescription(description);
  try {
    if (generator) describe(description, words, generator).check?.(ranks);
    return generator !== undefined;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

export function parsePatterns(sources: readonly PatternSource[]): Promise<Pattern[]> {
  return Promise.all(sources.map((source) => source.parse()));
}

/** As a GPU pattern a profile gives only its GPU traffic. As a pattern it gives both kinds, and neither twice. */
export function sortByMemory(patterns: readonly Pattern[], gpuPatterns: readonly Pattern[]): PatternsByMemory {
  const implied = patterns.flatMap(({ text, gpuPart }) =>
    gpuPart && !isSilent(gpuPart.generate(0)) && !gpuPatterns.some((named) => named.text === text) ? gpuPart : [],
  );
  return {
    patterns: patterns.map((pattern) => ({ ...pattern, gpuPart: undefined })),
    gpuPatterns: [...gpuPatterns.map((pattern) => pattern.gpuPart ?? pattern), ...implied],
  };
}

export function ranksOfPatterns(patterns: readonly Pattern[]): number | undefined {
  const stated = patterns.find(({ ranks }) => ranks !== undefined)?.ranks;
  return stated ?? (Math.max(0, ...patterns.map(({ fewestRanks = 0 }) => fewestRanks)) || undefined);
}

/** The groups of ranks that must each stay inside one NVLink domain. */
export function tightGroupsOf(patterns: readonly Pattern[], ranks: number): number[][] {
  return patterns.flatMap(({ tightGroups }) => tightGroups?.(ranks) ?? []);
}

export function checkRanks(patterns: readonly Pattern[], jobRanks: number): void {
  for (const { text, ranks, fewestRanks = 0, check } of patterns) {
    check?.(jobRanks);
    if ((ranks ?? jobRanks) === jobRanks && fewestRanks <= jobRanks) continue;
    throw new InputError(`the pattern ${text} has ${ranks ?? fewestRanks} ranks, but the job has ${jobRanks}`, {
      hint: 'Change the pattern, or -n, -N and --ntasks-per-node, so that they agree.',
    });
  }
}

export function generateTraffic(patterns: readonly Pattern[], ranks: number, notices: Notices): Traffic {
  checkRanks(patterns, ranks);
  for (const { text, note, fewestRanks = ranks } of patterns) {
    if (note) notices.inform(note);
    if (fewestRanks < ranks) notices.inform(`${text} names only the first ${fewestRanks} of the job's ${ranks} ranks`);
  }
  return sumTraffic(
    patterns.map((pattern) => pattern.generate(ranks)),
    ranks,
  );
}

function splitDescription(text: string): { words: string; generator?: (description: Description) => Recipe } {
  const [, name, words = ''] = /^([^:,]*)(?:[:,](.*))?$/s.exec(text) ?? [];
  return { words, generator: GENERATORS.get(name) };
}

function describe(text: string, words: string, generator: (description: Description) => Recipe): Recipe {
  try {
    const description = new Description(words);
    const recipe = generator(description);
    description.finish();
    return recipe;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`bad pattern ${excerpt(text)}: ${error.message}`, { hint: error.hint });
  }
}

/** A file, a folder, or the prefix that Open MPI was given for its files. */
function findFiles(path: string): Source[] {
  const recorded = (isFolder(path) ? listProfiles(path) : [path]).flatMap((file) => findProfile(file) ?? []);
  if (recorded.length > 0) return recorded;
  // What lies beside a recorded run's profile is no traffic, and can be large.
  if (existsSync(path)) return readSources(path, (file) => !isCompanion(file));
  const isProfile = (file: string): boolean => basename(file).replace(/\.\d+\.prof$/, '') === basename(path);
  const profiles = isFolder(dirname(path)) ? listFolder(dirname(path)).filter(isProfile) : [];
  if (profiles.length > 0) return profiles.map(readSource);
  throw new InputError(`the pattern ${excerpt(path)} is neither a file nor a description`, {
    hint: `Descriptions start with ${[...GENERATORS.keys()].join(', ')}.`,
  });
}
