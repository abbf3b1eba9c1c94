import * as z from 'zod/mini';
import type { Source } from '../../input/source.js';
import { readYaml } from '../../input/yaml.js';
import { type ErrorDetails, InputError } from '../../support/errors.js';
import { type Fabric, singleSwitch } from '../fabric.js';
import { buildBlocks } from './slurm-blocks.js';
import { buildToruses, ringOf, type TorusEntry } from './slurm-torus.js';
import { buildTree } from './slurm-tree.js';

const name = z.string();
const whole = z.pipe(z.string().check(z.regex(/^\d{1,9}$/, 'expected a whole number')), z.transform(Number));
const hostlist = z.nullish(z.union([name, z.array(name)]));
const xyz = (lowest: number): z.ZodMiniType<number[]> => {
  const coordinate = whole.check(z.gte(lowest));
  const point = z.object({ x: coordinate, y: coordinate, z: coordinate });
  return z.pipe(
    point,
    z.transform((value) => [value.x, value.y, value.z]),
  );
};
const region = z.object({ anchor: xyz(0), dims: xyz(1), nodes: hostlist });

/** `scontrol show topoconf` prints the kinds that a topology is not as empty mappings. */
const kind = <T>(schema: z.ZodMiniType<T>): z.ZodMiniType<T | undefined> =>
  z.pipe(
    z.transform((value: unknown): unknown => (value === null || isEmptyMapping(value) ? undefined : value)),
    z.optional(schema),
  );

const topologySchema = z.object({
  topology: name,
  cluster_default: z.optional(z.boolean()),
  tree: z.optional(
    kind(z.object({ switches: z.array(z.strictObject({ switch: name, children: hostlist, nodes: hostlist })) })),
  ),
  block: z.optional(
    kind(
      z.object({
        block_sizes: z.nullish(z.array(whole)),
        blocks: z.array(z.strictObject({ block: name, nodes: hostlist })),
      }),
    ),
  ),
  flat: z.nullish(z.union([z.boolean(), z.object({ alpha_step_rank: z.optional(z.boolean()) })])),
  ring: z.optional(kind(z.object({ rings: z.array(z.strictObject({ ring: name, nodes: hostlist })) }))),
  torus3d: z.optional(
    kind(
      z.object({
        toruses: z.array(z.object({ name, dims: xyz(1), nodes: hostlist, regions: z.nullish(z.array(region)) })),
      }),
    ),
  ),
});
const fileSchema = z.array(topologySchema).check(z.minLength(1));

type Topology = z.infer<typeof topologySchema>;
type Locate = (...path: PropertyKey[]) => ErrorDetails;

/** Reads one of the topologies in Slurm's `topology.yaml`, or in the output of `scontrol show topoconf`. */
export function readTopologyYaml(source: Source, options: { topologyName?: string }): Fabric {
  const { topology, locate } = openTopology(source, options.topologyName);
  return build(topology, locate, source.name);
}

export function listTopologies(source: Source): string[] {
  return readYaml(source, fileSchema).value.map(({ topology }) => topology);
}

/** What `scontrol show topology` leaves out: where a torus has each node, and that a topology is declared flat. */
export interface TopologyDetails {
  toruses: TorusEntry[];
  flat?: { ranksByName: boolean };
}

export function readTopologyDetails(source: Source, topologyName: string | undefined): TopologyDetails {
  const { topology, locate } = openTopology(source, topologyName);
  const { flat } = topology;
  return {
    toruses: torusesOf(topology, locate),
    flat: flat && !isEmptyMapping(flat) ? { ranksByName: flat !== true && flat.alpha_step_rank === true } : undefined,
  };
}

function openTopology(source: Source, wanted: string | undefined): { topology: Topology; locate: Locate } {
  const { value: topologies, lineOf } = readYaml(source, fileSchema);
  const index = chooseTopology(topologies, wanted, source.name);
  return { topology: topologies[index], locate: (...path) => ({ file: source.name, line: lineOf([index, ...path]) }) };
}

function chooseTopology(topologies: Topology[], wanted: string | undefined, file: string): number {
  if (wanted === undefined)
    return Math.max(
      0,
      topologies.findIndex((topology) => topology.cluster_default),
    );
  const names = topologies.map(({ topology }) => topology);
  if (names.includes(wanted)) return names.indexOf(wanted);
  throw new InputError(`there is no topology named ${wanted}`, { file, hint: `It has ${names.join(', ')}.` });
}

function build(described: Topology, locate: Locate, origin: string): Fabric {
  const { topology, tree, block, flat, ring, torus3d } = described;
  const shapes = [tree, block, ring, torus3d].filter(Boolean).length;
  const isFlat = Boolean(flat) && (shapes === 0 || !isEmptyMapping(flat));
  if (shapes + Number(isFlat) !== 1) {
    throw new InputError(`topology ${topology} must have exactly one of tree, block, flat, ring and torus3d`, locate());
  }
  if (tree) {
    const entries = tree.switches.map((entry, index) => {
      const place = locate('tree', 'switches', index);
      return { name: entry.switch, nodes: joined(entry.nodes), children: joined(entry.children), place };
    });
    return buildTree(entries, origin);
  }
  if (block) {
    const entries = block.blocks.map((entry, index) => {
      const place = locate('block', 'blocks', index);
      return { name: entry.block, nodes: joined(entry.nodes), place };
    });
    const sizes = block.block_sizes ? { sizes: block.block_sizes, place: locate('block', 'block_sizes') } : undefined;
    return buildBlocks(entries, sizes, origin);
  }
  if (ring) {
    const entries = ring.rings.map((entry, index) =>
      ringOf(entry.ring, joined(entry.nodes), locate('ring', 'rings', index)),
    );
    return buildToruses(entries, origin);
  }
  return torus3d ? buildToruses(torusesOf(described, locate), origin) : { ...singleSwitch([]), origin, flat: true };
}

function torusesOf({ torus3d }: Topology, locate: Locate): TorusEntry[] {
  return (torus3d?.toruses ?? []).map((entry, index) => {
    const place = locate('torus3d', 'toruses', index);
    const boxes = entry.regions?.length ? entry.regions : [{ ...entry, anchor: [0, 0, 0] }];
    return { ...entry, regions: boxes.map((box) => ({ ...box, nodes: joined(box.nodes) })), place };
  });
}

function isEmptyMapping(value: unknown): boolean {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && Object.keys(value).length === 0;
}

function joined(hostlists: z.infer<typeof hostlist>): string {
  return [hostlists ?? []].flat().join(',');
}
