import { bind } from '../bind/bind.js';
import type { Binding, BindingOptions } from '../bind/binding.js';
import { OFI_VARIABLE } from '../bind/variables.js';
import type { Fabric } from '../fabric/fabric.js';
import { cpusOf, type Hardware } from '../hardware/hardware.js';
import { block } from '../map/methods/in-order.js';
import { socketOrder } from '../map/methods/nodecart.js';
import { isBetter, type Metrics } from '../map/metrics.js';
import type { MappingProblem, Placement } from '../map/problem.js';
import { noTraffic, type Traffic } from '../pattern/traffic.js';
import { createNotices, type Notices, silence } from '../support/notices.js';
import { type HardwareKnowledge, knowsHardware, machinesOf } from './machines.js';
import type { NodeSlots, Plan } from './plan.js';
import { timeOn } from './prediction.js';
import { Rails } from './rails.js';
import { type Routing, routeByNode } from './routing.js';

export interface Mapped {
  problem: MappingProblem;
  nodes: NodeSlots[];
  placement: Placement;
  mapper: string;
  cpuTraffic: Traffic;
  gpuTraffic: Traffic;
  /** Unset where the nodes were only taken to share a switch. */
  fabric?: Fabric;
}

export interface Placed extends Pick<Plan, 'nodes' | 'ranks'> {
  routings: Record<'planned' | 'default', Routing>;
  machines?: Hardware[];
}

/** MAGC's second and third phases: what each rank gets inside its node, and the link loads that follow. */
export function bindMapped(mapped: Mapped, knowledge: HardwareKnowledge, notices: Notices): Placed {
  const { problem, placement, mapper, fabric } = mapped;
  const hosts = mapped.nodes.map(({ host }) => host);
  const machines = machinesOf(hosts, knowledge, notices);
  const rails = fabric?.switches.some(({ guid }) => guid) ? new Rails(fabric, hosts, machines.nodes) : undefined;
  const nodes = rails?.cabledNodes() ?? machines.nodes;
  const seatOrder = mapper === 'nodecart' ? ({ packages }: Hardware) => socketOrder(problem, packages) : undefined;
  const bindings = bind({ ...mapped, ...machines, nodes, notices, seatOrder });
  const onRails = rails?.route(problem, placement, bindings);
  const planned = { bindings, routing: onRails ?? routeByNode(problem, placement) };
  const blocks = block(problem);
  const inOrder =
    onRails &&
    bind({
      ...mapped,
      nodes,
      placement: blocks,
      notices: silence,
      options: { ...machines.options, binder: 'rank-order' },
    });
  const usual = {
    bindings: inOrder ?? [],
    routing: (inOrder && rails?.route(problem, blocks, inOrder)) ?? routeByNode(problem, blocks),
  };
  // The nodes were mapped by their first adapters, so on several rails the default has to be weighed again.
  const scoreOf = (routing: Routing): Metrics => ({
    ...routing.metrics,
    busiestLink: timeOn(routing, problem.phasing),
  });
  const best =
    inOrder && mapper === 'auto' && isBetter(scoreOf(usual.routing), scoreOf(planned.routing)) ? usual : planned;
  return {
    ...describe(mapped.nodes, nodes, best.routing.placement, best.bindings, machines.options),
    routings: { planned: best.routing, default: usual.routing },
    machines: nodes,
  };
}

/** A stored plan on the nodes as they are granted now. Its own bindings stay wherever they still fit. */
export function rebind(plan: Plan, knowledge: HardwareKnowledge): Plan {
  if (!knowsHardware(knowledge)) {
    const { binder, variables } = knowledge.binding ?? {};
    if (binder === 'none') return { ...plan, ranks: plan.ranks.map(({ host }) => ({ host })) };
    return { ...plan, nodes: plan.nodes.map((node) => ({ ...node, variables })) };
  }
  const notes = [...plan.notes];
  const notices = createNotices((note) => notes.push(note));
  const nodeOf = new Map(plan.nodes.map(({ host }, node) => [host, node]));
  const placement = Int32Array.from(plan.ranks, ({ host }) => nodeOf.get(host) ?? 0);
  const { nodes, options } = machinesOf([...nodeOf.keys()], knowledge, notices);
  const none = noTraffic(placement.length);
  const fresh = bind({ nodes, options, placement, cpuTraffic: none, gpuTraffic: none, notices });
  const granted = nodes.map(({ cores, gpus }) => ({ cpus: cpusOf(cores), gpus: gpus.map(({ index }) => index) }));
  // What was stored goes with the stored CPUs and GPUs, and not with those that the user names now.
  const followsUser = Boolean(options.ownCpus ?? options.ownGpus?.length);
  const parts = (['cpus', 'gpus'] as const).filter(
    (part) => !followsUser && !options.leave?.includes(part) && plan.ranks.some((rank) => rank[part]),
  );
  const fits = parts.every((part) =>
    plan.ranks.every((rank, index) => (rank[part] ?? []).every((id) => granted[placement[index]][part].includes(id))),
  );
  if (!fits) notices.inform("the plan's CPUs or GPUs were not all granted; ranks are bound evenly within the grant");
  const bindings = fresh.map((binding, rank): Binding => {
    const { cpus, threads, gpus, adapter = binding.adapter } = plan.ranks[rank];
    if (!fits || parts.length === 0) return binding;
    return {
      ...binding,
      ...(parts.includes('cpus') && { cpus, threads }),
      ...(parts.includes('gpus') && { gpus }),
      adapter: binding.adapter && nodes[placement[rank]].adapters.find(({ name }) => name === adapter)?.name,
    };
  });
  const stored = new Set(plan.ranks.flatMap(({ adapter }) => adapter ?? []));
  if (stored.size > 1 && bindings.some(({ adapter }) => adapter === undefined))
    notices.inform("the plan's adapters are not all set for this launch, so its predicted link loads may not hold");
  return { ...plan, notes, ...describe(plan.nodes, nodes, placement, bindings, options) };
}

function describe(
  slots: NodeSlots[],
  machines: Hardware[],
  placement: Placement,
  bindings: Binding[],
  { variables }: BindingOptions,
): Pick<Plan, 'nodes' | 'ranks'> {
  const nodes = slots.map((slot, node): NodeSlots => {
    const { gpus, adapters } = machines[node];
    const verbs = adapters.flatMap(({ name, port }) => (port === undefined ? [] : [[name, port]]));
    const numbers = adapters.flatMap(({ name, ofiNic }) => (ofiNic === undefined ? [] : [[name, ofiNic]]));
    return {
      ...slot,
      ...(variables && { variables }),
      ...(variables?.includes(OFI_VARIABLE) && { ofiNics: Object.fromEntries(numbers) }),
      ...(gpus.length > 0 && { gpuVendor: gpus[0].vendor }),
      ...(verbs.length > 0 && { verbsPorts: Object.fromEntries(verbs) }),
    };
  });
  return { nodes, ranks: bindings.map((binding, rank) => ({ host: slots[placement[rank]].host, ...binding })) };
}
