import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { parseCpuList } from '../../hardware/cpu-list.js';
import type { Grant } from '../../hardware/grant.js';
import type { Hardware } from '../../hardware/hardware.js';
import { readHardware } from '../../hardware/read-hardware.js';
import { readSource, type Source, sourceOf } from '../../input/source.js';
import { type Cache, hashOf } from '../../support/cache.js';
import { complaintIn } from '../../support/complaint.js';
import { InputError } from '../../support/errors.js';
import { attempt, type Fact } from '../../support/fact.js';
import { packagePath } from '../../support/package-path.js';
import { warning } from '../../support/warnings.js';
import type { Invocation } from '../launcher.js';
import type { Workspace } from '../request.js';

const PATIENCE_MILLISECONDS = 120_000;

/** A launcher's way to start a command once on each of some hosts. */
export interface NodeRunner {
  /** The variable that tells each copy where it is, and the host that its value stands for. */
  nodeVariable: string;
  hostOf(value: string, hosts: readonly string[]): string;
  /** Its `env` is the whole environment. */
  invoke(hosts: readonly string[], command: string[], gpus?: number): Invocation;
}

export interface NodeReport {
  host: string;
  /** A hash that nodes with the same cores, caches, devices and live ports share. */
  kind: string;
  /** What the probe itself was allowed. */
  grant: Required<Pick<Grant, 'cpus' | 'gpus'>>;
}

/** Runs the helper on each node. That fails if one is down, does not share the cache or has another kind of processor. */
export async function probeNodes(
  helper: string,
  hosts: readonly string[],
  runner: NodeRunner,
): Promise<Fact<NodeReport[]>> {
  const { output, errors } = await capture(runner.invoke(hosts, [helper, `--describe=${runner.nodeVariable}`]));
  const answers = [...output.matchAll(/^splace-node (\S+) cpus=(\S+) gpus=(\S*) kind=(\w+)$/gm)];
  const reportOf = new Map(
    answers.map(([, node, cpus, gpus, kind]): [string, NodeReport] => {
      const host = runner.hostOf(node, hosts);
      const list = gpus === '' ? [] : gpus.split(',');
      // Lists of UUIDs name no place, so their entries are counted instead.
      const indices = list.every((entry) => /^\d+$/.test(entry)) ? list.map(Number) : [...list.keys()];
      return [host, { host, kind, grant: { cpus: parseCpuList(cpus), gpus: indices } }];
    }),
  );
  // In the order of `hosts`, since the order of the answers must not change the key of a cached plan.
  const reports = hosts.flatMap((host) => reportOf.get(host) ?? []);
  if (reports.length === hosts.length) return { value: reports };
  // A launcher speaks of the program, or of a task's end, only once it has reached a node.
  const complaint =
    errors.includes(helper) || /: tasks? [\d,-]+: (Exited|Illegal)/.test(errors) ? undefined : complaintIn(errors);
  return {
    reason:
      complaint === undefined
        ? `the nodes cannot run ${helper}, so set SPLACE_CACHE_DIR to a shared folder`
        : `the nodes could not be surveyed (${complaint})`,
  };
}

/** The hardware of a kind of node, as a job with this many GPUs on it has seen it before. */
export function recallHardware(cache: Cache, kind: string, gpus: number): Hardware | undefined {
  const recall = (count?: number): Hardware | undefined => {
    const path = cache.findIntact('hardware', entryFor(kind, count));
    return path === undefined ? undefined : readOrNothing(() => readSource(path));
  };
  return recall() ?? recall(gpus);
}

/** Asks one node of the kind for its hardware, unless that is known. */
export async function discoverHardware(
  { cache, notices }: Workspace,
  { host, kind }: Pick<NodeReport, 'host' | 'kind'>,
  gpus: number,
  runner: NodeRunner,
): Promise<Hardware | undefined> {
  const known = recallHardware(cache, kind, gpus);
  if (known) return known;
  const describe = async (count: number): Promise<string> =>
    (await capture(runner.invoke([host], ['sh', '-c', describingScript()], count))).output;
  const text = (await describe(gpus)) || (gpus > 0 ? await describe(0) : '');
  const hardware = readOrNothing(() => sourceOf(host, text));
  if (hardware === undefined) {
    notices.warn(warning('hardware-unknown', { host }));
    return undefined;
  }
  // What hwloc learns from the GPUs' drivers depends on how many of them it may open.
  const name = entryFor(kind, hardware.gpus.length > 0 ? gpus : undefined);
  // Without the entry the next run merely asks again.
  await attempt(() => cache.build('hardware', name, async (folder) => writeFileSync(join(folder, name), text)));
  return hardware;
}

function entryFor(kind: string, gpus: number | undefined): string {
  return hashOf(kind, `${gpus}`, describingScript());
}

function describingScript(): string {
  return readFileSync(packagePath('libexec/describe-node'), 'utf8');
}

function readOrNothing(open: () => Source): Hardware | undefined {
  try {
    return readHardware(open());
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

async function capture({ argv: [file, ...args], env }: Invocation): Promise<{ output: string; errors: string }> {
  const { failed, timedOut, stdout, stderr } = await execa(file, args, {
    env,
    extendEnv: false,
    stdin: 'ignore',
    reject: false,
    timeout: PATIENCE_MILLISECONDS,
  });
  const errors = timedOut ? `no answer in ${PATIENCE_MILLISECONDS / 1000} s` : (stderr ?? '');
  return { output: failed ? '' : stdout, errors };
}
