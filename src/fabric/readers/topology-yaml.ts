import * as z from 'zod/mini';
import { countHosts } from '../../input/hostlist.js';
import type { Source } from '../../input/source.js';
import { readYaml } from '../../input/yaml.js';
import { at, type ErrorDetails, InputError } from '../../support/errors.js';
import { type Fabric, singleSwitch } from '../fabric.js';
import { buildBlocks } from './slurm-blocks.js';
import { buildToruses } from './slurm-torus.js';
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

const topologySchema = z.object({
  topology: name,
  cluster_default: z.optional(z.boolean()),
  tree: z.optional(
    z.object({ switches: z.array(z.strictObject({ switch: name, children: hostlist, nodes: hostlist })) }),
  ),
  block: z.optional(
    z.object({
      block_sizes: z.nullish(z.array(whole)),
      blocks: z.array(z.strictObject({ block: name, nodes: hostlist })),
    }),
  ),
  flat: z.optional(z.union([z.boolean(), z.object({})])),
  ring: z.optional(z.object({ rings: z.array(z.strictObject({ ring: name, nodes: hostlist })) })),
  torus3d: z.optional(
    z.object({
      toruses: z.array(z.object({ name, dims: xyz(1), nodes: hostlist, regions: z.optional(z.array(region)) })),
    }),
  ),
});

type Topology = z.infer<typeof topologySchema>;
type Locate = (...path: PropertyKey[]) => ErrorDetails;

/** Reads one of the topologies in Slurm's `topology.yaml`. */
export function readTopologyYaml(source: Source, options: { topologyName?: string }): Fabric {
  const { value: topologies, lineOf } = readYaml(source, z.array(topologySchema).check(z.minLength(1)));
  const index = chooseTopology(topologies, options.topologyName, source.name);
  const locate: Locate = (...path) => ({ file: source.name, line: lineOf([index, ...path]) });
  return build(topologies[index], locate, source.name);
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

function build({ topology, tree, block, flat, ring, torus3d }: Topology, locate: Locate, origin: string): Fabric {
  if ([tree, block, flat, ring, torus3d].filter(Boolean).length !== 1) {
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
  const rings = ring?.rings.map((entry, index) => {
    const place = locate('ring', 'rings', index);
    const nodes = joined(entry.nodes);
    const dims = [at(place, () => countHosts(nodes))];
    return { name: entry.ring, dims, regions: [{ anchor: [0], dims, nodes }], place };
  });
  const toruses = torus3d?.toruses.map((entry, index) => {
    const place = locate('torus3d', 'toruses', index);
    const boxes = entry.regions ?? [{ ...entry, anchor: [0, 0, 0] }];
    return { ...entry, regions: boxes.map((box) => ({ ...box, nodes: joined(box.nodes) })), place };
  });
  return flat ? { ...singleSwitch([]), origin, flat: true } : buildToruses(rings ?? toruses ?? [], origin);
}

function joined(hostlists: z.infer<typeof hostlist>): string {
  return [hostlists ?? []].flat().join(',');
}
