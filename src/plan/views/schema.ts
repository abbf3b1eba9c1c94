import * as z from 'zod/mini';
import type { LayoutView, TrafficView, Views } from './views.js';

const amount = z.number().check(z.gte(0));
// One check for a whole list: a schema for each number would take longer than the rest of a cached plan.
const amounts = z.custom<number[]>(
  (list) => Array.isArray(list) && list.every((value) => typeof value === 'number' && value >= 0),
  'expected a list of numbers from 0',
);

const line = z.object({
  from: amount,
  to: amount,
  links: amount,
  name: z.string(),
  bytes: amount,
  load: amount,
  flows: z.object({ sources: amounts, targets: amounts, bytes: amounts }),
});
const traffic = z.object({
  labels: z.array(z.string()),
  perBin: amount,
  bytes: amounts,
  meanHops: amounts,
  byHops: z.array(z.object({ hops: amount, sent: amounts })),
});
const layout = z.object({
  fabric: z.object({
    vertices: z.array(z.object({ name: z.string(), level: amount, position: amount })),
    lines: z.array(line).check(z.minLength(1)),
  }),
  traffic: z.object({ rank: traffic, node: traffic, switch: traffic }),
});
const numa = z.optional(z.int());
const kind = z.object({
  cores: z.array(z.object({ cpus: amounts, package: z.int(), numa: z.int() })),
  gpus: z.array(z.object({ index: amount, numa })),
  adapters: z.array(z.object({ name: z.string(), numa })),
});

export const viewsSchema: z.ZodMiniType<Views> = z.object({
  planned: layout,
  default: layout,
  hardware: z.optional(z.object({ kinds: z.array(kind), kindOfNode: amounts })),
});

/** Whether each index in the views leads somewhere. */
export function viewsFit(views: Views, nodes: readonly unknown[]): boolean {
  const { hardware } = views;
  const hasKinds = !hardware || nodes.every((_, node) => hardware.kindOfNode[node] in hardware.kinds);
  return hasKinds && layoutFits(views.planned, nodes) && layoutFits(views.default, nodes);
}

function layoutFits({ fabric: { vertices, lines }, traffic }: LayoutView, nodes: readonly unknown[]): boolean {
  const linesFit = lines.every(
    ({ from, to, flows: { sources, targets, bytes } }) =>
      from in vertices && to in vertices && bytes.every((_, flow) => sources[flow] in nodes && targets[flow] in nodes),
  );
  return linesFit && Object.values(traffic).every(isSquare);
}

function isSquare({ labels: { length }, bytes, meanHops, byHops }: TrafficView): boolean {
  const cells = length ** 2;
  return bytes.length === cells && meanHops.length === cells && byHops.every(({ sent }) => sent.length === length);
}
