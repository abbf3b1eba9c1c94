// Everything that splace does without, and why. docs/troubleshooting.md is written from this table.
const PLAIN = 'the job runs as plain srun';
const UNBOUND = 'ranks are not bound';
const ASK_SLURM = 'Slurm is asked for the topology';
const FLAT = 'the nodes are taken to share one switch';
const MODELLED = 'routes are modelled as an even spread over the shortest paths';
const GIVE_TOPOLOGY =
  'Run `splace fabric discover`, with `--measure` if the nodes know nothing. Or give `--topology`, or have the site name one in its settings.';
const MEND_HELPER =
  'Load a C compiler or name it in `SPLACE_CC`, and keep `SPLACE_CACHE_DIR` on a file system that the nodes share.';
const NAME_MPI = 'Link the program dynamically, and name its MPI in `SPLACE_MPI` or its compiler in `SPLACE_MPICC`.';

/** A word in braces is filled in when the warning is given. */
export const WARNINGS = {
  'no-topology': { cause: 'no topology is known', effect: FLAT, remedy: GIVE_TOPOLOGY },
  'plain-is-fastest': {
    cause: 'splace compare found nothing faster',
    effect: PLAIN,
    remedy: 'Compare again, or start afresh with `splace profiles forget`.',
  },
  'no-topology-to-select': {
    cause: 'no topology is known',
    effect: 'the first free nodes are chosen',
    remedy: GIVE_TOPOLOGY,
  },
  'no-routes': {
    cause: 'no forwarding tables are known',
    effect: MODELLED,
    remedy: 'Give `--routes`, or run the route service. If the fabric routes adaptively, give `--routing adaptive`.',
  },
  'hosts-not-in-topology': {
    cause: '{reason}',
    effect: FLAT,
    remedy: 'Save the topology again, so that it has all nodes.',
  },
  'hosts-not-in-routes': { cause: '{reason}', effect: MODELLED, remedy: 'Save the forwarding tables again.' },
  'site-topology-unreadable': {
    cause: '{reason}',
    effect: ASK_SLURM,
    remedy: "Have the site's file mended, or its route service started.",
  },
  'site-fabric-damaged': {
    cause: '{reason}',
    effect: '{part} left out',
    remedy: '`splace fabric show` gives the file and the line.',
  },
  'controller-silent': {
    cause: "Slurm's controller does not answer",
    effect: 'its topology is not used',
    remedy: 'Try `scontrol ping`.',
  },
  'free-nodes-not-in-topology': {
    cause: '{origin} does not have {hosts}',
    effect: 'those are not chosen',
    remedy: 'Save the topology again, so that it has all nodes.',
  },
  'busy-nodes-not-in-topology': {
    cause: 'the topology does not have {hosts}',
    effect: 'their traffic is not counted',
    remedy: 'Check the names in `--running`.',
  },
  'links-shared': {
    cause: 'there are not {count} free nodes on different links',
    effect: '{sharing} of them share one',
    remedy: 'Ask for fewer nodes, or wait for more to be free.',
  },
  'selection-failed': {
    cause: '{reason}',
    effect: 'Slurm chooses the nodes',
    remedy: 'Name nodes with `--nodelist`, or give `--strategy none`.',
  },
  'conflict-free-needs-pin': {
    cause: 'a batch job can ask for conflict-free nodes only with --pin',
    effect: 'Slurm chooses the nodes',
    remedy: 'Add `--pin`.',
  },
  'nodecart-unsuited': {
    cause: 'nodecart needs a row-major grid and equally many ranks on every node',
    effect: 'ranks stay in blocks',
    remedy: 'Use `--mapper auto`.',
  },
  'algorithm-unused': {
    cause: 'no pattern names a collective that {algorithm} can do',
    effect: 'it is not used',
    remedy: 'Give a pattern with that collective, or use `--pattern auto`.',
  },
  'line-not-converted': {
    cause: '{reason}',
    effect: 'it runs unplaced',
    remedy: 'Write `splace run` there yourself, if the line can be placed.',
  },
  'wrong-input': { cause: '{reason}', effect: PLAIN, remedy: 'Mend the input. Without `--fallback` it is an error.' },
  'no-srun': {
    cause: 'srun is not on PATH',
    effect: 'the {launcher} launcher starts the job',
    remedy: "Load Slurm's module, or name a `--launcher`.",
  },
  'options-ignored': {
    cause: 'the {launcher} launcher has no {options}',
    effect: 'the job runs without',
    remedy: 'Leave them out, or use `--launcher srun`.',
  },
  'line-unplaceable': {
    cause: '{reason}',
    effect: PLAIN,
    remedy: 'Leave out the option or variable that is named, if splace is to place the ranks.',
  },
  'layout-unknown': {
    cause: '{reason}',
    effect: PLAIN,
    remedy:
      'Say how many ranks each node takes, with `-N` and `--ntasks-per-node`, and name the nodes of a part of the job with `-w`.',
  },
  'order-not-applied': {
    cause: '{reason}',
    effect: 'the order of its ranks is not applied, and the job runs as plain srun',
    remedy:
      'Start one launcher on each node, with a fixed `--nnodes` and no rendezvous options. See [Training](training.md).',
  },
  'allocation-refused': {
    cause: 'salloc refused the job ({reason})',
    effect: PLAIN,
    remedy: 'srun usually refuses it too, and says why. If it does not, ask the site whether salloc may be used.',
  },
  'step-refused': {
    cause: 'srun refused the placed step ({reason})',
    effect: PLAIN,
    remedy: "If plain srun then runs the job, report Slurm's version and its reason to splace's authors.",
  },
  'no-pmi-plugin': {
    cause: "{mpi} needs Slurm's {plugin} plugin, which this site lacks",
    effect: 'its default, {preset}, is used',
    remedy: 'Have the plugin installed, or use `--launcher mpiexec`.',
  },
  'no-helper': { cause: '{reason}', effect: UNBOUND, remedy: MEND_HELPER },
  'no-helper-for-mpi': { cause: '{reason}', effect: PLAIN, remedy: MEND_HELPER },
  'no-storage': {
    cause: '{reason}',
    effect: PLAIN,
    remedy: 'Make room, or name another folder in `SPLACE_CACHE_DIR`.',
  },
  'hardware-unknown': {
    cause: 'the hardware of {host} could not be discovered',
    effect: 'its CPUs are not bound',
    remedy: 'Install hwloc on the nodes, or give `--node-topology`.',
  },
  'no-libsplace': { cause: '{reason}', effect: 'nothing is {wanted}', remedy: NAME_MPI },
  'cannot-renumber': { cause: '{reason}', effect: 'the launcher places the ranks', remedy: NAME_MPI },
  'own-rank-order': {
    cause: '{reason}',
    effect: `Cray's MPI keeps that order, and ${PLAIN}`,
    remedy: 'Unset the variable, if splace is to place the ranks.',
  },
  'no-rank-order': {
    cause: '{reason}',
    effect: "no order is given to Cray's MPI",
    remedy: 'Use `--apply rank-order` under srun, outside a container, where the rank helper runs.',
  },
  'blocks-only': {
    cause: '{reason}',
    effect: 'ranks stay in blocks, and only the order of the nodes is planned',
    remedy: NAME_MPI,
  },
  'mapping-too-long': {
    cause: '{reason} even in blocks',
    effect: PLAIN,
    remedy: 'Give every node the same number of ranks.',
  },
} as const;

export type WarningCode = keyof typeof WARNINGS;

export interface Warning {
  code: WarningCode;
  cause: string;
  effect: string;
  remedy: string;
}

type Blanks<Text> = Text extends `${string}{${infer Name}}${infer Rest}` ? Name | Blanks<Rest> : never;
type BlanksOf<Code extends WarningCode> = Blanks<(typeof WARNINGS)[Code]['cause' | 'effect']>;
type Fillings<Code extends WarningCode> = [BlanksOf<Code>] extends [never]
  ? []
  : [Record<BlanksOf<Code>, string | number>];

export function warning<Code extends WarningCode>(code: Code, ...[values]: Fillings<Code>): Warning {
  const { cause, effect, remedy } = WARNINGS[code];
  const fill = (text: string): string => text.replace(/{(\w+)}/g, (_, name: BlanksOf<Code>) => `${values?.[name]}`);
  return { code, cause: fill(cause), effect: fill(effect), remedy };
}
