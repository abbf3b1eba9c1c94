import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { checkLimit } from '../../input/limits.js';
import { type Source, textOf } from '../../input/source.js';
import { at, InputError } from '../../support/errors.js';
import { parseCpuMask } from '../cpu-list.js';

/** An object of hwloc's tree. */
export interface HwlocObject {
  type: string;
  attributes: Record<string, string | undefined>;
  infos: Map<string, string>;
  /** From the machine down to the parent. */
  ancestors: HwlocObject[];
  children: HwlocObject[];
  /** Unset for I/O objects. */
  cpus?: number[];
  /** Its place among all objects. */
  number: number;
  line: number;
}

export interface HwlocMatrix {
  name: string;
  objects: (HwlocObject | undefined)[];
  values: number[];
}

export interface HwlocTree {
  /** Parents before children. */
  objects: HwlocObject[];
  allowedCpus?: number[];
  matrices: HwlocMatrix[];
}

/** Reads the objects and the matrices between devices from hwloc's XML, in versions 1, 2 and 3. */
export function readHwlocTree(source: Source): HwlocTree {
  const text = textOf(source);
  // Whatever a terminal printed above the document is dropped, but its lines still count.
  const root = parse(
    text.replace(/^[^<]+(?=<)/, (above) => above.replace(/[^\n]/g, '')).replace(/<\?xml[^<>]*\?>/, ''),
    source.name,
  );
  const objects: HwlocObject[] = [];
  const visit = (element: XmlElement, ancestors: HwlocObject[], line: number): HwlocObject => {
    const { attributes } = element;
    const place = { file: source.name, line };
    at(place, () => checkLimit('levels of nesting', ancestors.length));
    const infos = new Map(childrenOf(element, 'info').map((info) => [info.attributes.name, info.attributes.value]));
    const cpus = attributes.cpuset === undefined ? undefined : at(place, () => parseCpuMask(attributes.cpuset));
    const object: HwlocObject = {
      type: attributes.type,
      attributes,
      infos,
      ancestors,
      children: [],
      cpus,
      number: objects.length,
      line,
    };
    objects.push(object);
    object.children = childrenOf(element, 'object').map((child) =>
      visit(child, [...ancestors, object], root.lineOf(child)),
    );
    return object;
  };
  const [machine] = childrenOf(root.element, 'object').map((element) => visit(element, [], root.lineOf(element)));
  // Version 2 numbers objects in gp_index and version 3 in id.
  const byIndex = new Map(
    objects.map((object) => [object.attributes.gp_index ?? object.attributes.id?.replace('obj', ''), object]),
  );
  const allowed = machine?.attributes.allowed_cpuset;
  return {
    objects,
    allowedCpus:
      allowed === undefined ? undefined : at({ file: source.name, line: machine.line }, () => parseCpuMask(allowed)),
    matrices: childrenOf(root.element, 'distances2', 'distances2hetero').map((element) =>
      at({ file: source.name, line: root.lineOf(element) }, () => readMatrix(element, byIndex)),
    ),
  };
}

/** `lineOf` must be asked in the order of the document. */
function parse(text: string, file: string): { element: XmlElement; lineOf(element: XmlElement): number } {
  let element: XmlElement | null;
  try {
    element = parseXml(text, { includeOffsets: true }).root;
  } catch (error) {
    if (error instanceof RangeError) throw new InputError('bad XML: it is nested too deeply', { file });
    if (!(error instanceof XmlError)) throw error;
    throw new InputError(`bad XML: ${error.message.replace(/ \(line [\s\S]*/, '')}`, { file, line: error.line });
  }
  const hint = 'Write one with `lstopo --of xml`.';
  if (element?.name !== 'topology')
    throw new InputError(`expected hwloc's <topology>, found <${element?.name}>`, { file, hint });
  if (Number.parseInt(element.attributes.version ?? '1', 10) > 3) {
    throw new InputError(`this is version ${element.attributes.version} of hwloc's XML, and splace reads 1 to 3`, {
      file,
    });
  }
  let [line, counted] = [1, 0];
  const lineOf = ({ start }: XmlElement): number => {
    for (; counted < start; counted++) if (text[counted] === '\n') line++;
    return line;
  };
  return { element, lineOf };
}

function readMatrix(element: XmlElement, byIndex: Map<string | undefined, HwlocObject>): HwlocMatrix {
  const wordsOf = (name: string): string[] => childrenOf(element, name).flatMap(({ text }) => text.match(/\S+/g) ?? []);
  // A matrix of mixed types writes the type in front.
  const members = wordsOf('indexes').map((word) =>
    element.attributes.indexing === 'os' ? undefined : byIndex.get(word.replace(/^.*:/, '')),
  );
  const values = wordsOf('u64values').map(Number);
  const { name = '' } = element.attributes;
  if (values.length !== members.length ** 2 || values.some((value) => !(value >= 0 && Number.isFinite(value)))) {
    throw new InputError(
      `the matrix ${name} should have ${members.length ** 2} numbers for its ${members.length} objects`,
    );
  }
  return { name, objects: members, values };
}

function childrenOf({ children }: XmlElement, ...names: string[]): XmlElement[] {
  return children.filter((child): child is XmlElement => child instanceof XmlElement && names.includes(child.name));
}
