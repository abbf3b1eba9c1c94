import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { execa } from 'execa';
import { convertScript, directiveWords, isBatchScript } from '../batch/convert.js';
import { generateScript, isDirective } from '../batch/generate.js';
import { compressHostlist } from '../input/hostlist.js';
import { readSource, type Source } from '../input/source.js';
import { choosePmi } from '../launch/srun/pmi.js';
import type { FrameworkName } from '../launch/training.js';
import { checkRanks, isAutoPattern, ranksOfPatterns } from '../pattern/pattern.js';
import { countOf } from '../report/format.js';
import { readTraining } from '../run/frameworks/frameworks.js';
import { recogniseMpi } from '../run/frameworks/mpi.js';
import { usualPattern } from '../run/training.js';
import { isWrittenAsAddress } from '../service/address.js';
import { chooseNodes } from '../slurm/choose-nodes.js';
import {
  type CommandLine,
  hasOption,
  type NamedValue,
  parseCommandLine,
  type SlurmOption,
} from '../slurm/command-line.js';
import { partitionIn } from '../slurm/free-nodes.js';
import { segmentFor } from '../slurm/segment.js';

import { checkSize, ranksBeforeAllocation, readStepRequest } from '../slurm/step-request.js';

import { switchesFor } from '../slurm/switches.js';
import { InputError, SplaceError } from '../support/errors.js';
import { toBytes } from '../support/exact-text.js';
import { findProgram } from '../support/find-program.js';
import { splaceCommand } from '../support/package-path.js';
import { warning } from '../support/warnings.js';
import type { Context } from './context.js';

const SWITCH_WAIT_SECONDS = 300;

export interface ScriptRequest {
  /** Our options for each launch, and sbatch's own for the header. */
  launch: NamedValue[];
  directives: NamedValue[];
  framework?: FrameworkName;
  pin: boolean;
  hasStrategy: boolean;
}

/** The script for a program, or the converted one where the only argument is a batch script. */
export async function writeScript(context: Context, line: CommandLine, request: ScriptRequest): Promise<Buffer> {
  const { notices, settings } = context;
  const { options, command } = line;
  const launcher = { splace: splaceCommand(), flags: request.launch.map(withFullPath) };
  const isProgram = command.length > 1 || !isBatchScript(command[0]);
  const training = isProgram ? await readTraining({ line, env: process.env }, request.framework) : undefined;
  const ranks = isProgram ? ranksBeforeAllocation(checkSize(readStepRequest(options))) : undefined;
  if (training) context.countWorkers(training.workers, usualPattern(training, ranks));
  const patterns = await context.patterns();
  if (isProgram) {
    if (ranks !== undefined) checkRanks(patterns, ranks);
    // Named in the script, the plugin also serves the plain srun to which it may fall back.
    const program = { line, env: process.env, tools: settings };
    const { words } = findProgram('srun', process.env)
      ? await choosePmi(program, await recogniseMpi(program), notices)
      : { words: [] };
    const directives = [
      ...request.directives,
      ...(await selectionDirectives(context, options, request)),
      ...(await segmentDirectives(context, options, request)),
    ];
    return toBytes(generateScript([...options, ...parseCommandLine(words, []).options], command, directives, launcher));
  }
  const source = readSource(command[0]);
  const misplaced = options.find((option) => option.name !== 'quiet' && !isDirective(option));
  if (misplaced)
    throw new InputError(`${misplaced.words[0]} is an option of srun, so it belongs on a line of the script`);
  const selecting =
    request.pin || request.hasStrategy
      ? await selectionDirectives(context, [...optionsIn(source), ...options], request)
      : [];
  // How many workers the script's tasks hold is not known, so only a pattern of fixed size tells how many a node has.
  if (ranksOfPatterns(patterns) !== undefined)
    selecting.push(...(await segmentDirectives(context, [...optionsIn(source), ...options], request)));
  const { script, placed, left } = convertScript(
    source,
    [...options.filter(isDirective), ...request.directives, ...selecting],
    { ...launcher, flags: [...likeSrun(request.launch), ...launcher.flags] },
  );
  for (const note of left) notices.warn(warning('line-not-converted', { reason: note }));
  notices.inform(`${countOf(placed, 'srun line')} of ${basename(source.name)} will be placed`);
  return script;
}

/** A converted script was written for srun, whatever the settings say, and for as many GPUs as srun shows. */
function likeSrun(given: NamedValue[]): string[] {
  return ['--launcher=srun', ...(hasOption(given, 'gpu-visibility') ? [] : ['--gpu-visibility=srun'])];
}

/** Prints what sbatch prints, and returns its exit code. */
export async function submitScript(script: Buffer, parsable: boolean): Promise<number> {
  const { exitCode } = await execa('sbatch', parsable ? ['--parsable'] : [], {
    input: script,
    stdout: 'inherit',
    stderr: 'inherit',
    reject: false,
  });
  if (exitCode === undefined) throw new SplaceError('sbatch could not be run');
  return exitCode;
}

/** Nobody is there to relax a batch job, so unless the user asks for pinned nodes its request expires by itself. */
async function selectionDirectives(
  context: Context,
  given: NamedValue[],
  { pin }: ScriptRequest,
): Promise<NamedValue[]> {
  const { notices, settings } = context;
  const { strategy, 'select-wait': wait = SWITCH_WAIT_SECONDS } = settings;
  if (strategy === 'none') return [];
  const { options, env } = asSbatchReads(given);
  context.usePartition(partitionIn(options, env));
  if (pin) {
    const fabric = await context.fabrics.required();
    const hosts = await chooseNodes({
      fabric,
      patterns: await context.patterns(),
      domains: await context.domains(),
      options,
      env,
      strategy,
      notices,
    });
    if (!fabric.blocks) return [{ name: 'nodelist', value: compressHostlist(hosts) }];
    return [
      { name: 'exclude', value: compressHostlist([...fabric.hosts.keys()].filter((host) => !hosts.includes(host))) },
    ].filter(({ value }) => value);
  }
  if (strategy === 'conflict-free') {
    notices.warn(warning('conflict-free-needs-pin'));
    return [];
  }
  const { fabric } = await (await context.inputs()).parse();
  const leaves = fabric && wait > 0 ? switchesFor(fabric, options) : undefined;
  return leaves
    ? [{ name: 'switches', value: `${leaves}@${Math.floor(wait / 60)}:${String(wait % 60).padStart(2, '0')}` }]
    : [];
}

async function segmentDirectives(context: Context, given: NamedValue[], { pin }: ScriptRequest): Promise<NamedValue[]> {
  const { notices, settings } = context;
  if (settings['nvlink-domains'] !== 'blocks') return [];
  const { options, env } = asSbatchReads(given);
  const partition = partitionIn(options, env);
  context.usePartition(partition);
  const domains = await context.domains();
  const size = await segmentFor({
    domains,
    patterns: await context.patterns(),
    options,
    partition,
    isPinned: pin,
    notices,
  });
  // On cabling, pinned nodes are named, and Slurm takes no segment beside those.
  const namesNodes = pin && !(await context.fabrics.required()).blocks;
  return size === undefined || namesNodes || settings.strategy === 'none'
    ? []
    : [{ name: 'segment', value: `${size}` }];
}

/** For sbatch its own variable outranks the script, and those of srun and salloc mean nothing. */
function asSbatchReads(given: NamedValue[]): { options: NamedValue[]; env: NodeJS.ProcessEnv } {
  const partition = process.env.SBATCH_PARTITION;
  return {
    options: partition ? [...given, { name: 'partition', value: partition }] : given,
    env: { ...process.env, SLURM_PARTITION: undefined, SALLOC_PARTITION: undefined },
  };
}

/** Those of a script's directives that srun would understand too. They are all that selection needs. */
function optionsIn(script: Source): SlurmOption[] {
  return directiveWords(script).flatMap((words) => {
    try {
      return parseCommandLine(words, []).options;
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  });
}

/** The job may start in another folder, or change it. */
function withFullPath({ name, value }: NamedValue): string {
  if (value === undefined) return `--${name}`;
  if (name === 'record') return `--record=${resolve(value)}`;
  if (isAutoPattern(value) || (name === 'topology' && isWrittenAsAddress(value))) return `--${name}=${value}`;
  const [, hosts = '', path, suffix = ''] = /^([^=/]+=)?(.*?)((?:,structure|,matrix){0,2})$/s.exec(value) ?? [];
  const takesFile =
    /pattern$|topology$|^routes$|^costs$/.test(name) && (existsSync(path) || (hosts === '' && path.includes('/')));
  return `--${name}=${takesFile ? hosts + resolve(path) + suffix : value}`;
}
