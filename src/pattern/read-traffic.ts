import { bytesOf, type Source } from '../input/source.js';
import { at, excerpt, InputError } from '../support/errors.js';
import { isProfileName, PROFILE_FORMAT, type Profile } from './profile/profile.js';
import { openArchive } from './readers/archive.js';
import { readMatrixMarket } from './readers/matrix-market.js';
import { isMetis, readMetis } from './readers/metis.js';
import { MONITORING_MARK, readOmpiMonitoring } from './readers/ompi-monitoring.js';
import { isSquareMatrix, readSquareMatrix } from './readers/square-matrix.js';
import type { Traffic } from './traffic.js';
import { flatten, type WorkerTraffic } from './training/worker-traffic.js';

export interface FileTraffic {
  traffic: Traffic;
  /** A list of messages does not say how many silent ranks follow the last one named. */
  statesRanks: boolean;
  /** Only a profile has these. `traffic` is then that of host memory. */
  gpuTraffic?: Traffic;
  profile?: Profile;
  note?: string;
  /** Only NCCL's inspector gives this. */
  workers?(): WorkerTraffic;
}

interface Format {
  /** `head` is the start of the file. */
  recognise(head: string, bytes: Buffer, file: string): boolean;
  read(bytes: Buffer, file: string, structure: boolean): Traffic | Promise<Traffic>;
  statesRanks: boolean;
}

const INSPECTOR_MARK = /"inspector_output_format_version"\s*:/;

const SQUARE_MATRIX: Format = { recognise: isSquareMatrix, read: readSquareMatrix, statesRanks: true };

const FORMATS: Format[] = [
  { recognise: (head) => /^[ \t]*%+MatrixMarket/im.test(head), read: readMatrixMarket, statesRanks: true },
  {
    recognise: (head) => MONITORING_MARK.test(head),
    read: (stored, name, structure) => readOmpiMonitoring([{ name, stored }], name, structure),
    statesRanks: true,
  },
  SQUARE_MATRIX,
  { recognise: looksLikeMetis, read: readMetis, statesRanks: true },
  {
    recognise: (head) => /^[^#%\n,;\t|]*[,;\t|].*[,;\t|]/m.test(head),
    read: readTable,
    statesRanks: false,
  },
];

/** Reads a traffic file of any format, or the files of one Open MPI run. `isMatrix` is the user's word for a square matrix. */
export async function readTraffic(
  sources: Source[],
  name: string,
  structure: boolean,
  isMatrix = false,
): Promise<FileTraffic> {
  const files = sources.length === 1 ? await openArchive(sources[0]) : sources;
  const recorded = files.length === 1 ? [] : files.filter((file) => isProfileName(file.name));
  if (recorded.length > 0) {
    // Their names start with the time.
    const last = recorded.reduce((latest, file) => (file.name > latest.name ? file : latest));
    const note =
      recorded.length > 1 ? `${name} holds ${recorded.length} profiles, and ${last.name} is used` : undefined;
    return { ...(await readTraffic([last], name, structure)), note };
  }
  const logs = files.length === 1 ? [] : files.filter(isInspectorLog);
  if (logs.length > 0) return readInspected(logs, name, structure);
  if (files.length !== 1)
    return { traffic: readOmpiMonitoring(findMonitoringFiles(files, name), name, structure), statesRanks: true };
  const bytes = bytesOf(files[0]);
  const head = bytes.toString('utf8', 0, 2 ** 16);
  if (new RegExp(`^[ \\t]*${PROFILE_FORMAT}\\s`, 'm').test(head)) return readRecorded(bytes, files[0].name, structure);
  if (INSPECTOR_MARK.test(head)) return readInspected(files, name, structure);
  const format = isMatrix ? SQUARE_MATRIX : FORMATS.find(({ recognise }) => recognise(head, bytes, files[0].name));
  if (format) return { traffic: await format.read(bytes, files[0].name, structure), statesRanks: format.statesRanks };
  throw new InputError(
    `expected traffic, found ${head.trim() === '' ? 'an empty file' : excerpt(head.trim().split('\n')[0])}`,
    {
      file: files[0].name,
      hint: "Give a METIS graph, a Matrix Market file, a square matrix, CSV of source,target,bytes, a profile, NCCL's inspector logs, or Open MPI's monitoring output.",
    },
  );
}

function isInspectorLog(file: Source): boolean {
  return /\.(log|jsonl?)(\.gz)?$/.test(file.name) && INSPECTOR_MARK.test(bytesOf(file).toString('utf8', 0, 2 ** 16));
}

async function readInspected(logs: Source[], name: string, structure: boolean): Promise<FileTraffic> {
  const { note, ...sent } = (await import('./readers/nccl-inspector.js')).readNcclInspector(logs, name, structure);
  return { traffic: flatten(sent), workers: () => sent, statesRanks: true, note };
}

async function readRecorded(bytes: Buffer, file: string, structure: boolean): Promise<FileTraffic> {
  const [{ readProfile }, { trafficOf }] = await Promise.all([
    import('./profile/read.js'),
    import('./profile/expand.js'),
  ]);
  const profile = readProfile(bytes, file);
  const [traffic, gpuTraffic] = at({ file }, () => [trafficOf(profile, 'host'), trafficOf(profile, 'gpu')]);
  if (structure)
    for (const part of [traffic, gpuTraffic])
      Object.assign(part, { bytes: part.bytes.map(Math.sign), everyPair: Math.sign(part.everyPair) });
  return { traffic, gpuTraffic, profile, statesRanks: true };
}

async function readTable(bytes: Buffer, file: string, structure: boolean): Promise<Traffic> {
  if (isMetis(bytes)) {
    const hint = 'Put spaces between the numbers of a graph, or a header above a table.';
    throw new InputError('this could be a METIS graph or rows of source, target and bytes', { file, line: 1, hint });
  }
  return (await import('./readers/csv.js')).readCsv(bytes, file, structure);
}

function looksLikeMetis(head: string): boolean {
  const [first = '', ...rest] = head
    .split('\n')
    .map((line) => line.replace(/[%#].*/, '').trim())
    .filter((line) => line !== '');
  if (!/^\d+(\s+\d+){1,3}$/.test(first)) return false;
  // Three columns between tabs throughout are a table of messages.
  return ![first, ...rest.slice(0, -1).slice(0, 64)].every((line) => line.split('\t').length === 3);
}

function findMonitoringFiles(files: Source[], name: string): Source[] {
  const profiles = files.filter((file) => /\.prof(\.gz)?$/.test(file.name));
  if (profiles.length > 0) return profiles;
  throw new InputError("found none of Open MPI's NAME.RANK.prof files", { file: name });
}
