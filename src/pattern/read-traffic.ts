import { excerpt, InputError } from '../input/errors.js';
import { bytesOf, type Source, unpack } from '../input/source.js';
import { readMatrixMarket } from './readers/matrix-market.js';
import { readMetis } from './readers/metis.js';
import { MONITORING_MARK, readOmpiMonitoring } from './readers/ompi-monitoring.js';
import type { Traffic } from './traffic.js';

export interface FileTraffic {
  traffic: Traffic;
  /** A list of messages does not say how many silent ranks follow the last one named. */
  statesRanks: boolean;
}

interface Format {
  /** Is shown the start of the file. */
  recognise(head: string): boolean;
  read(bytes: Buffer, file: string, structure: boolean): Traffic | Promise<Traffic>;
  statesRanks: boolean;
}

const FORMATS: Format[] = [
  { recognise: (head) => /^\s*%+MatrixMarket/im.test(head), read: readMatrixMarket, statesRanks: true },
  {
    recognise: (head) => MONITORING_MARK.test(head),
    read: (stored, name, structure) => readOmpiMonitoring([{ name, stored }], name, structure),
    statesRanks: true,
  },
  { recognise: looksLikeMetis, read: readMetis, statesRanks: true },
  {
    recognise: (head) => /^[^#%\n]*[,;\t|].*[,;\t|]/m.test(head),
    read: async (...input) => (await import('./readers/csv.js')).readCsv(...input),
    statesRanks: false,
  },
];

/** Reads a traffic file of any format, or the files of one Open MPI run. */
export async function readTraffic(sources: Source[], name: string, structure: boolean): Promise<FileTraffic> {
  const files = sources.length === 1 ? await openArchive(sources[0]) : sources;
  if (files.length !== 1)
    return { traffic: readOmpiMonitoring(findProfiles(files, name), name, structure), statesRanks: true };
  const bytes = bytesOf(files[0]);
  const head = bytes.toString('utf8', 0, 2 ** 16);
  const format = FORMATS.find(({ recognise }) => recognise(head));
  if (format) return { traffic: await format.read(bytes, files[0].name, structure), statesRanks: format.statesRanks };
  throw new InputError(
    `expected traffic, found ${head.trim() === '' ? 'an empty file' : excerpt(head.trim().split('\n')[0])}`,
    {
      file: files[0].name,
      hint: "Give a METIS graph, a Matrix Market file, CSV of source,target,bytes, or Open MPI's monitoring output.",
    },
  );
}

function looksLikeMetis(head: string): boolean {
  const [first = '', ...rest] = head
    .split('\n', 64)
    .map((line) => line.replace(/[%#].*/, '').trim())
    .filter((line) => line !== '');
  if (!/^\d+(\s+\d+){1,3}$/.test(first)) return false;
  // Three columns between tabs throughout are a table of messages.
  return ![first, ...rest.slice(0, -1)].every((line) => line.split('\t').length === 3);
}

async function openArchive(source: Source): Promise<Source[]> {
  const stored = unpack(source);
  if (stored.toString('latin1', 257, 262) !== 'ustar') return [{ name: source.name, stored }];
  const { parseTar } = await import('nanotar');
  try {
    const members = parseTar(new Uint8Array(stored)).filter(
      ({ type, name }) => type === 'file' && !/(^|\/)\._/.test(name),
    );
    return members.map(({ name, data }) => ({ name: `${source.name}/${name}`, stored: Buffer.from(data ?? []) }));
  } catch {
    throw new InputError('the archive is cut short or damaged', { file: source.name });
  }
}

function findProfiles(files: Source[], name: string): Source[] {
  const profiles = files.filter((file) => /\.prof(\.gz)?$/.test(file.name));
  if (profiles.length > 0) return profiles;
  throw new InputError("found none of Open MPI's NAME.RANK.prof files", { file: name });
}
