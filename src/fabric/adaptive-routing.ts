// Where switches choose each packet's port by the load, the static tables that they also hold are not the routes.
import { bytesOf, type Source } from '../input/source.js';
import type { Fabric } from './fabric.js';

export const ROUTING_MODES = ['auto', 'static', 'adaptive'] as const;
export type RoutingMode = (typeof ROUTING_MODES)[number];

/** The engines of NVIDIA's subnet manager that route adaptively. */
const ADAPTIVE_ENGINE = /^(ar_\w+|dfp2?|kdor-hc)$/;
/** A heading, and the row of a LID whose packets may take several ports: in ibdiagnet2.far, and in the older .ar. */
const CHOICES_OF_PORT = [
  [/^[ \t]*LFT Definition:/m, /^[ \t]*0x[\da-f]+[ \t]+\d+[ \t]+(Free|Bounded)\b/im],
  [/^[ \t]*dump_ar: Switch/m, /^[ \t]*0x[\da-f]+[ \t]*:[ \t]*\d+[ \t]*,[ \t]*\d/im],
];
/** What tells is at the start of a dump and at the end of a log, and either can be gigabytes. */
const BYTES_AT_EACH_END = 2 ** 22;

interface Evidence {
  isAdaptive: boolean;
  /** What the file says, to follow its name in a sentence. */
  says: string;
}

/** Most telling first: what the switches hold, what the subnet manager did, and what it was asked to do. */
const WITNESSES = [fromIbdiagnet, fromSubnetManagerLog, fromSubnetManagerConf];

/** Why these files show adaptive routing, if they do. */
export function whyAdaptive(sources: readonly Source[]): string | undefined {
  const texts = sources.filter((source) => !isTableDump(source)).map((source) => ({ ...source, text: endsOf(source) }));
  for (const witness of WITNESSES) {
    const found = texts.flatMap(({ name, text }) => {
      const evidence = witness(text);
      return evidence ? { name, ...evidence } : [];
    });
    // Of rotated logs the present one is first by name.
    if (found.length > 0) return found[0].isAdaptive ? `${found[0].name} ${found[0].says}` : undefined;
  }
  return undefined;
}

/** The fabric as a setting has it. `auto` leaves it as its files have it. */
export function withRouting(fabric: Fabric, mode: RoutingMode = 'auto'): Fabric {
  if (mode === 'auto') return fabric;
  return mode === 'static' ? { ...fabric, adaptive: false } : { ...fabric, adaptive: true, tables: undefined };
}

export function routesAdaptively({ adaptive, shape }: Fabric): boolean {
  return adaptive ?? shape?.kind === 'dragonfly';
}

function fromIbdiagnet(text: string): Evidence | undefined {
  const count = /Adaptive Routing is enabled on (\d+) switch/i.exec(text)?.[1];
  if (count !== undefined)
    return { isAdaptive: Number(count) > 0, says: `counts ${count} switches that route adaptively` };
  const hasChoice = CHOICES_OF_PORT.some((marks) => marks.every((mark) => mark.test(text)));
  return hasChoice ? { isAdaptive: true, says: 'has adaptive routes' } : undefined;
}

function fromSubnetManagerLog(text: string): Evidence | undefined {
  const engine = [...text.matchAll(/: ([\w-]{1,40}) tables configured on all switches/g)].at(-1)?.[1];
  return engine === undefined
    ? undefined
    : { isAdaptive: ADAPTIVE_ENGINE.test(engine), says: `shows routing by ${engine}` };
}

function fromSubnetManagerConf(text: string): Evidence | undefined {
  const option = (name: string): string | undefined =>
    [...text.matchAll(new RegExp(`^[ \\t]*${name}[ \\t]+["']?([\\w-]+)`, 'gm'))].at(-1)?.[1];
  // The engines after the first are tried only if it fails.
  const engine = option('routing_engine');
  if (engine === undefined) return undefined;
  // The mask has a bit for each service level, and MPI uses level 0 unless it is told otherwise.
  const isOn = Number(option('ar_sl_mask') ?? 1) % 2 !== 0;
  return { isAdaptive: isOn && ADAPTIVE_ENGINE.test(engine), says: `sets routing_engine ${engine}` };
}

function isTableDump({ stored }: Source): boolean {
  return stored.subarray(0, 2 ** 12).includes('Unicast lids');
}

function endsOf(source: Source): string {
  const bytes = bytesOf(source);
  if (bytes.length <= 2 * BYTES_AT_EACH_END) return bytes.toString();
  return `${bytes.subarray(0, BYTES_AT_EACH_END)}\n${bytes.subarray(-BYTES_AT_EACH_END)}`;
}
