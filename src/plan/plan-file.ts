import * as z from 'zod/mini';
import { isHostName } from '../input/hostlist.js';
import { parseJson } from '../input/json.js';
import { readSource, type Source, textOf } from '../input/source.js';
import { validate } from '../input/validate.js';
import { COLLECTIVE_NAMES } from '../schedule/names.js';
import { tally } from '../support/arrays.js';
import { writeAtomically } from '../support/atomic-write.js';
import { hashOf } from '../support/cache.js';
import { InputError } from '../support/errors.js';
import { isSafe } from '../tuning/tuners.js';
import { TUNED_COLLECTIVES, TUNER_NAMES } from '../tuning/tuning.js';
import { formatPlan, type GraphOrder, hostsOf, PLAN_FORMAT, PLAN_VERSION, type Plan } from './plan.js';
import { viewsFit, viewsSchema } from './views/schema.js';

const bytes = z.number().check(z.gte(0));
const metrics = z.object({ busiestLink: bytes, busiestSwitchLink: bytes, hopBytes: bytes, offNodeBytes: bytes });
const count = z.int().check(z.gte(1));
const numbers = z.optional(z.array(z.int().check(z.gte(0), z.lt(2 ** 16))).check(z.minLength(1)));
const adapter = z.string().check(z.regex(/^\S+$/));
const rank = z.object({
  host: z.string(),
  cpus: numbers,
  threads: z.optional(count),
  gpus: numbers,
  adapter: z.optional(adapter),
});
const node = z.object({
  host: z.string().check(z.refine(isHostName, 'expected a host name')),
  ranks: count,
  gpuVendor: z.optional(z.enum(['nvidia', 'amd'])),
  verbsPorts: z.optional(z.record(adapter, count)),
  variables: z.optional(z.array(z.string().check(z.regex(/^\w+$/)))),
  ofiNics: z.optional(z.record(adapter, z.int().check(z.gte(0)))),
});

const indices = z.array(z.int().check(z.gte(0), z.lt(2 ** 32)));
const reordering = z.object({
  keepsRanks: z.boolean(),
  groups: z.array(indices),
  graphs: z.array(z.object({ fingerprint: indices.check(z.length(2)), members: indices, vertices: indices })),
});

const whole = z.int().check(z.gte(0));
const variantsSchema = z.array(
  z.object({
    algorithm: z.string(),
    rounds: whole,
    messages: whole,
    offNodeMessages: whole,
    steps: z.string(),
    checksum: z.string(),
  }),
);

const scheduleSet = z.object({
  collective: z.enum(COLLECTIVE_NAMES),
  root: whole,
  fingerprint: indices.check(z.length(2)),
  members: z.optional(indices),
  hasOneSize: z.boolean(),
  isForced: z.boolean(),
  ranges: z.array(z.object({ upTo: z.optional(whole), algorithm: z.string() })),
  irregular: z.string(),
  variants: variantsSchema,
  oneSided: z.optional(z.object({ isForced: z.boolean(), variants: variantsSchema })),
});

const int = whole.check(z.lt(2 ** 31));
const tuning = z.object({
  tuner: z.enum(TUNER_NAMES),
  rules: z.array(
    z.object({
      collective: z.enum(TUNED_COLLECTIVES),
      algorithm: z.string(),
      scope: z.optional(z.object({ ranks: int.check(z.gte(2)), areLeaders: z.boolean(), from: int, upTo: int })),
    }),
  ),
});

const planSchema: z.ZodMiniType<Plan> = z.object({
  format: z.literal(PLAN_FORMAT),
  version: z.literal(PLAN_VERSION),
  mapper: z.string(),
  effort: z.string(),
  seed: z.int(),
  patterns: z.array(z.string()),
  gpuPatterns: z.optional(z.array(z.string())),
  routes: z.enum(['tables', 'modelled']),
  notes: z.array(z.string()),
  nodes: z.array(node).check(z.minLength(1)),
  metrics: z.object({ planned: metrics, default: metrics, bound: z.optional(z.object({ busiestLink: bytes })) }),
  predicted: z.optional(
    z.object({
      default: bytes,
      planned: bytes,
      scheduled: z.optional(bytes),
      reordered: z.optional(bytes),
      tuned: z.optional(bytes),
      phases: z.optional(count),
    }),
  ),
  bottleneck: z.optional(z.object({ link: z.string(), joinsSwitches: z.boolean() })),
  ranks: z.array(rank),
  reordering: z.optional(reordering),
  schedules: z.optional(z.array(scheduleSet)),
  tuning: z.optional(tuning),
  views: z.optional(viewsSchema),
});

export function loadPlan(path: string): Plan {
  return readPlan(readSource(path));
}

export function savePlan(path: string, plan: Plan): void {
  writeAtomically(path, formatPlan(plan));
}

export function readPlan(source: Source): Plan {
  const file = source.name;
  const data = parseJson(textOf(source), file, 'the plan', 'Make it again with `splace plan`.');
  const { format, version } = Object(data) as Record<string, unknown>;
  if (format !== PLAN_FORMAT)
    throw new InputError('this is not a plan', { file, hint: 'Make one with `splace plan -o FILE`.' });
  if (typeof version === 'number' && version > PLAN_VERSION) {
    const hint = 'Upgrade splace, or make the plan again.';
    throw new InputError(`the plan has version ${version}, and this splace reads up to ${PLAN_VERSION}`, {
      file,
      hint,
    });
  }
  const plan = validate(planSchema, data, file);
  checkSlots(plan, file);
  checkReordering(plan, file);
  checkSchedules(plan, file);
  if (plan.tuning && !isSafe(plan.tuning))
    throw new InputError("the choice among the library's algorithms is not one that splace makes", {
      file,
      hint: 'Make the plan again.',
    });
  if (plan.views && !viewsFit(plan.views, plan.nodes))
    throw new InputError("the views do not fit the plan's nodes", { file, hint: 'Make the plan again.' });
  return plan;
}

/** Each rank must have one slot, and each slot one rank. */
function checkSlots(plan: Plan, file: string): void {
  const counts = tally(hostsOf(plan));
  for (const { host, ranks } of plan.nodes) {
    const found = counts.get(host) ?? 0;
    if (found !== ranks) throw new InputError(`node ${host} should have ${ranks} ranks, but has ${found}`, { file });
    counts.delete(host);
  }
  const [stranger] = counts.keys();
  if (stranger !== undefined) throw new InputError(`a rank is on ${stranger}, which is not among the nodes`, { file });
}

function checkReordering({ reordering, nodes, ranks }: Plan, file: string): void {
  if (reordering === undefined) return;
  const isPermutation = ({ members, vertices }: GraphOrder): boolean =>
    members.length === vertices.length && areDistinct(members, ranks.length) && areDistinct(vertices, members.length);
  if (reordering.groups.length !== nodes.length || !reordering.graphs.every(isPermutation))
    throw new InputError("the reordering does not fit the plan's nodes and ranks", { file });
}

function checkSchedules({ schedules = [], ranks }: Plan, file: string): void {
  for (const { collective, members = [], variants, oneSided } of schedules) {
    const all = [...variants, ...(oneSided?.variants ?? [])];
    if (areDistinct(members, ranks.length) && all.every(({ steps, checksum }) => hashOf(steps) === checksum)) continue;
    throw new InputError(`a schedule for ${collective} is not as it was when it was checked`, {
      file,
      hint: 'Make the plan again.',
    });
  }
}

function areDistinct(values: number[], limit: number): boolean {
  return new Set(values).size === values.length && values.every((value) => value < limit);
}
