import { type Line, type Source, toolLinesOf } from '../../input/source.js';
import { at, InputError } from '../../support/errors.js';
import type { Notices } from '../../support/notices.js';
import type { Fabric } from '../fabric.js';
import { parsePath } from '../paths/host-line.js';
import { keyOf } from '../paths/paths.js';
import { documentsOf, type Fields, fieldsOf, objectsWith, textIn } from './documents.js';
import { buildInstances, type Instance, placeOf } from './instances.js';
import { GOOGLE_HEADING } from './marks.js';

const HINT =
  'Save `gcloud compute instances list --format="json(name,zone,resourceStatus)"`. Google places only running instances with a compact placement or a reserved block.';
const LEVELS = ['cluster', 'block', 'subblock'];

/** An instance, with the physical machine that runs it at the end of its path if the output names one. */
interface HostedInstance extends Instance {
  endsInMachine: boolean;
}

/** Reads `gcloud compute instances list` as JSON or YAML, or the pages of the API behind it. */
export function readGoogle(source: Source, { notices }: { notices: Notices }): Fabric {
  const documents = documentsOf(source);
  const instances = objectsWith('name', documents).map(({ name, zone, resourceStatus }) => {
    const { physicalHost, physicalHostTopology } = fieldsOf(resourceStatus);
    const fields = { ...fieldsOf(physicalHostTopology), name, zone, physicalHost };
    try {
      return instanceOf(fields);
    } catch (error) {
      // Finding the line takes a pass over the file, so it is done only for a fault.
      throw error instanceof InputError ? new InputError(error.message, placeOf(`${physicalHost}`, source)) : error;
    }
  });
  const hasMorePages = Boolean(fieldsOf(documents.at(-1)).nextPageToken);
  return buildInstances({ instances: withSharedMachines(instances), hasMorePages, hint: HINT }, source, notices);
}

/** Reads the same as a table or as CSV. Its heading names the columns. */
export function readGoogleTable(source: Source, { notices }: { notices: Notices }): Fabric {
  const lines = [...toolLinesOf(source)]
    .map((line) => ({ ...line, text: line.text.replace(/#.*/s, '').trimEnd() }))
    .filter(({ text }) => text !== '');
  const [heading, ...rows] = lines.slice(
    Math.max(
      0,
      lines.findIndex(({ text }) => GOOGLE_HEADING.test(text)),
    ),
  );
  const titles = cellsOf(heading, heading).map((title) =>
    title.toLowerCase().replace(/physical.?host/, 'physicalHost'),
  );
  const instances = rows.map((row) => {
    const cells = cellsOf(row, heading);
    if (cells.length > titles.length)
      throw new InputError(`expected ${titles.length} columns, found ${cells.length}`, row);
    return at(row, () => instanceOf(Object.fromEntries(titles.map((title, column) => [title, cells[column]]))));
  });
  return buildInstances({ instances: withSharedMachines(instances), hint: HINT }, source, notices);
}

/** An empty cell of a table shows only in where the others stand. */
function cellsOf({ text }: Line, heading: Line): string[] {
  if (/[,;]/.test(heading.text)) return text.split(/[,;]/).map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
  const [words, titles] = [text, heading.text].map((line) => [...line.matchAll(/\S+/g)]);
  const isAligned = words.every((word) => titles.some((title) => title.index === word.index));
  if (!isAligned) return words.map(([word]) => word);
  return titles.map((title) => words.find((word) => word.index === title.index)?.[0] ?? '');
}

function instanceOf(fields: Fields): HostedInstance {
  const [levels, machine] = [LEVELS.flatMap((level) => textIn(fields[level]) ?? []), textIn(fields.host)];
  const common = { name: textIn(fields.name) ?? '', zone: textIn(fields.zone)?.split('/').at(-1) };
  if (levels.length > 0)
    return { ...common, path: machine ? [...levels, machine] : levels, endsInMachine: Boolean(machine) };
  const path = parsePath(textIn(fields.physicalHost) ?? '/');
  // One name alone is that of the machine, which says nothing of the network.
  return { ...common, path: path.length > 1 ? path : [], endsInMachine: true };
}

/** A machine counts as a switch only where instances share one. Otherwise it would just lengthen every route. */
function withSharedMachines(instances: HostedInstance[]): Instance[] {
  const hosted = instances.filter(({ path, endsInMachine }) => endsInMachine && path.length > 0);
  const machines = new Set(hosted.map(({ zone, path }) => `${zone} ${keyOf(path)}`));
  if (machines.size < new Set(hosted.map(({ name }) => name)).size) return instances;
  return instances.map((entry) => (entry.endsInMachine ? { ...entry, path: entry.path.slice(0, -1) } : entry));
}
