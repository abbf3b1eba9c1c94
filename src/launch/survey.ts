import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { parseCpuList } from '../hardware/cpu-list.js';
import type { Hardware } from '../hardware/hardware.js';
import { readHardware } from '../hardware/read-hardware.js';
import { compareText } from '../input/hostlist.js';
import { readSource, type Source, sourceOf } from '../input/source.js';
import type { Survey } from '../plan/machines.js';
import { groupBy } from '../support/arrays.js';
import { hashOf } from '../support/cache.js';
import { complaintIn } from '../support/complaint.js';
import { InputError, SplaceError } from '../support/errors.js';
import { packagePath } from '../support/package-path.js';
import { warning } from '../support/warnings.js';
import type { Invocation, Job } from './job.js';

const PATIENCE_MILLISECONDS = 120_000;

export interface Surveyed {
  survey?: Survey;
  /** Why there is none. */
  problem?: string;
}

/** A launcher's way to start a command once on each of some hosts. */
export interface Reach {
  /** The variable that tells each copy where it is, and the host that its value stands for. */
  nodeVariable: string;
  hostOf(value: string, hosts: readonly string[]): string;
  /** Its `env` is the whole environment. */
  invoke(hosts: readonly string[], command: string[]): Invocation;
  /** Whether a node with no list of GPUs has been granted none, and not simply all. */
  grantsGpus: boolean;
}

/**
 * Asks each node what this job may use of it, and one node of each new kind for its hardware. Gives the problem instead
 * if a node is down, does not share the cache folder or has another kind of processor.
 */
export async function surveyNodes(job: Job, helper: string, hosts: readonly string[], reach: Reach): Promise<Surveyed> {
  const { output, errors } = await capture(reach.invoke(hosts, [helper, `--describe=${reach.nodeVariable}`]));
  const answers = [...output.matchAll(/^splace-node (\S+) cpus=(\S+) gpus=(\S*) kind=(\w+)$/gm)];
  // The order in which nodes answer must not change the key of a cached plan.
  const reports = answers
    .sort((a, b) => compareText(a[1], b[1]))
    .map(([, node, cpus, gpus, kind]) => {
      const list = gpus === '' ? [] : gpus.split(',');
      // Lists of UUIDs name no place, so their entries are counted instead.
      const indices = list.every((entry) => /^\d+$/.test(entry)) ? list.map(Number) : [...list.keys()];
      const grant = { cpus: parseCpuList(cpus), gpus: list.length > 0 || reach.grantsGpus ? indices : undefined };
      // What hwloc learns from the GPUs' drivers depends on how many of them it may open.
      return { host: reach.hostOf(node, hosts), grant, kind: `${kind}-${list.length}` };
    });
  const answered = new Set(reports.map(({ host }) => host));
  if (!hosts.every((host) => answered.has(host))) {
    // A launcher speaks of the program, or of a task's end, only once it has reached a node.
    const complaint =
      errors.includes(helper) || /: tasks? [\d,-]+: (Exited|Illegal)/.test(errors) ? undefined : complaintIn(errors);
    return {
      problem:
        complaint === undefined
          ? `the nodes cannot run ${helper}, so set SPLACE_CACHE_DIR to a shared folder`
          : `the nodes could not be surveyed (${complaint})`,
    };
  }
  const survey: Survey = { kinds: [], nodes: {} };
  for (const [kind, alike] of groupBy(reports, (report) => report.kind)) {
    const hardware = job.discovers ? await discover(job, kind, alike[0].host, reach) : undefined;
    const index = hardware && survey.kinds.push(hardware) - 1;
    for (const { host, grant } of alike) survey.nodes[host] = { kind: index, grant };
  }
  return { survey: { ...survey, nodes: Object.fromEntries(hosts.map((host) => [host, survey.nodes[host]])) } };
}

async function discover(
  { cache, notices }: Job,
  kind: string,
  host: string,
  reach: Reach,
): Promise<Hardware | undefined> {
  const script = readFileSync(packagePath('libexec/describe-node'), 'utf8');
  const name = hashOf(kind, script);
  const path = cache.findIntact('hardware', name);
  const cached = path === undefined ? undefined : readOrNothing(() => readSource(path));
  if (cached) return cached;
  const { output: text } = await capture(reach.invoke([host], ['sh', '-c', script]));
  const hardware = readOrNothing(() => sourceOf(host, text));
  try {
    if (hardware) await cache.build('hardware', name, async (folder) => writeFileSync(join(folder, name), text));
  } catch (error) {
    // Without the entry the next run merely asks again.
    if (!(error instanceof SplaceError)) throw error;
  }
  if (hardware === undefined) notices.warn(warning('hardware-unknown', { host }));
  return hardware;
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
