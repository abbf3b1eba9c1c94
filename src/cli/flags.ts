import { Flags } from '@oclif/core';
import { BINDER_NAMES } from '../bind/binding.js';
import { ROUTING_MODES } from '../fabric/adaptive-routing.js';
import { NVLINK_DOMAINS } from '../fabric/domains.js';
import { APPLY_MODES, GPU_VISIBILITIES, LAUNCHER_NAMES } from '../launch/choices.js';
import { FRAMEWORK_NAMES } from '../launch/training.js';
import { SECTION_TRIGGERS } from '../libsplace/wishes.js';
import { MAPPER_NAMES } from '../map/mappers.js';
import { EFFORTS } from '../map/problem.js';
import { NONBLOCKING_MODES, REDUCTION_MODES } from '../schedule/names.js';
import { STRATEGY_NAMES } from '../select/selection.js';

export const outputFlags = {
  json: Flags.boolean({ summary: 'Print one JSON object.' }),
  quiet: Flags.boolean({ char: 'Q', summary: 'Print no notes or summary.' }),
};

/** For commands that cache nothing, so that a script can give every command the same flags. */
export const uncachedFlags = { 'no-cache': Flags.boolean({ hidden: true }) };

export const strictFlags = {
  strict: Flags.boolean({ summary: 'Make missing site knowledge an error instead of a note.' }),
};

export const fabricFlags = {
  topology: Flags.string({
    summary:
      'topology.conf, topology.yaml, a file of paths, the output of `scontrol show topology`, ibnetdiscover, aws or gcloud, a snapshot, or the address of `fabric serve`.',
    helpValue: 'FILE',
  }),
  routes: Flags.string({
    summary: "OpenSM's dump, the output of dump_fts, or a folder of ibroute files.",
    helpValue: 'PATH',
  }),
  routing: Flags.option({
    summary: 'Whether the switches route by their tables or by the load. [default: auto, as the files show]',
    options: ROUTING_MODES,
  })(),
  'topology-name': Flags.string({ summary: 'Which of the topologies in topology.yaml.', helpValue: 'NAME' }),
};

export const trafficFlags = {
  pattern: Flags.string({
    summary:
      'Who sends how much to whom: a description such as stencil:8x8x8, a file, or auto or auto:NAME to learn it from earlier runs. Repeat it to sum several.',
    helpValue: 'PATTERN',
    multiple: true,
    multipleNonGreedy: true,
  }),
  'gpu-pattern': Flags.string({
    summary: 'The same, for traffic between GPU buffers.',
    helpValue: 'PATTERN',
    multiple: true,
    multipleNonGreedy: true,
  }),
  'nvlink-domains': Flags.option({
    summary: "Whether each of Slurm's blocks is an NVLink domain, which no tensor or expert group may leave.",
    options: NVLINK_DOMAINS,
  })(),
  ...strictFlags,
};

export const mappingFlags = {
  mapper: Flags.option({ summary: 'How to map ranks to nodes. [default: auto]', options: MAPPER_NAMES })(),
  effort: Flags.option({ summary: 'How much work to spend. [default: normal]', options: EFFORTS })(),
  seed: Flags.integer({
    summary: 'Another seed gives another plan of like quality. [default: 0]',
    helpValue: 'N',
    min: 0,
    max: 999_999_999,
  }),
  'no-cache': Flags.boolean({ summary: 'Neither read nor write cached plans.' }),
};

const hardwareFile = { helpValue: '[HOSTS=]FILE', multiple: true, multipleNonGreedy: true } as const;

export const hardwareFlags = {
  'node-topology': Flags.string({
    summary: "A node's hardware, from `lstopo --of xml`. Repeat it for other hosts.",
    ...hardwareFile,
  }),
  'gpu-topology': Flags.string({
    summary: 'The output of `nvidia-smi topo -m`, `amd-smi topology` or `rocm-smi --showtopo`.',
    ...hardwareFile,
  }),
  binder: Flags.option({
    summary: 'How to give ranks their cores, GPUs and adapters. [default: auto]',
    options: BINDER_NAMES,
  })(),
};

export const selectionFlags = {
  strategy: Flags.option({
    summary: 'How to choose the nodes. [default: auto]',
    options: [...STRATEGY_NAMES, 'none'] as const,
  })(),
  'select-wait': Flags.integer({
    summary: 'How long to wait for them. [default: 5 on run, 300 on batch]',
    helpValue: 'SECONDS',
    min: 0,
    max: 86_400,
  }),
};

export const costFlags = {
  costs: Flags.string({ summary: 'What messages cost, from `splace runtime calibrate`.', helpValue: 'FILE' }),
};

export const scheduleFlags = {
  algorithm: Flags.string({
    summary: 'For collectives: auto, library, or a name from `splace schedule`. Repeat it for several collectives.',
    helpValue: 'NAME',
    multiple: true,
    multipleNonGreedy: true,
  }),
  nonblocking: Flags.option({
    summary:
      'Whether nonblocking collectives may relay, which needs every rank to wait for them in time. [default: direct]',
    options: NONBLOCKING_MODES,
  })(),
  reductions: Flags.option({
    summary:
      'Whether floating-point reductions may be summed in another order, which can change their last bits. [default: library]',
    options: REDUCTION_MODES,
  })(),
  ...costFlags,
};

/** What `run` takes for its launch, and `batch` hands on to it. */
export const launchFlags = {
  ...fabricFlags,
  ...trafficFlags,
  ...mappingFlags,
  ...hardwareFlags,
  ...scheduleFlags,
  apply: Flags.option({
    summary:
      "Start each rank in its place (launcher), renumber blocks inside MPI (runtime), only order the nodes (nodes), or have Cray's MPI renumber blocks (rank-order). [default: auto, the first that is safe]",
    options: APPLY_MODES,
  })(),
  framework: Flags.option({
    summary: 'What numbers the ranks, where a wrapper hides it. [default: found from the line]',
    options: FRAMEWORK_NAMES,
  })(),
  record: Flags.string({ summary: "Record the program's traffic as a profile in this folder.", helpValue: 'DIR' }),
  'record-section': Flags.option({
    summary: 'Record only after MPI_Pcontrol(1), or between two of these signals.',
    options: SECTION_TRIGGERS,
  })(),
  'record-matching': Flags.boolean({ summary: 'Also record a trace for `splace matching`.', dependsOn: ['record'] }),
  pack: Flags.boolean({ summary: "Pack the program's own derived datatypes with compiled copy plans." }),
  reorder: Flags.boolean({ summary: "Honour reorder=1 in MPI's topology calls." }),
  'gpu-visibility': Flags.option({
    summary:
      'Which GPUs a rank sees: its own; all, with its own first; all, with its own at SLURM_LOCALID; or as many as under srun. [default: own]',
    options: GPU_VISIBILITIES,
  })(),
  'show-binding': Flags.boolean({ summary: 'Have each rank print the CPUs, GPUs and adapter that it really got.' }),
};

/** What `run` and `compare` share. */
export const runFlags = {
  ...selectionFlags,
  ...launchFlags,
  plan: Flags.string({
    summary: 'Use a plan from `splace plan -o`.',
    helpValue: 'FILE',
    exclusive: ['pattern', 'gpu-pattern', 'mapper', 'algorithm'],
  }),
  launcher: Flags.option({
    summary: 'What starts the ranks. [default: the first that is installed]',
    options: LAUNCHER_NAMES,
  })(),
};
