import { readFileSync } from 'node:fs';
import { execa } from 'execa';
import { parseCpuList } from '../hardware/cpu-list.js';
import type { Hardware } from '../hardware/hardware.js';
import { readHardware } from '../hardware/read-hardware.js';
import { InputError, SplaceError } from '../input/errors.js';
import { readSource, type Source, sourceOf } from '../input/source.js';
import { hashOf } from '../plan/cache.js';
import type { Survey } from '../plan/machines.js';
import { groupBy } from '../support/arrays.js';
import { packagePath } from '../support/package-path.js';
import type { Invocation, Job } from './job.js';

const PATIENCE_MILLISECONDS = 120_000;

/** A launcher's way to start a command once on each of some hosts. */
export interface Reach {
  /** The variable in which each copy finds its place among the hosts. */
  rankVariable: string;
  /** Its `env` is the whole environment. */
  invoke(hosts: readonly string[], command: string[]): Invocation;
  /** Whether a node with no list of GPUs has been granted none, and not simply all. */
  grantsGpus: boolean;
}

/**
 * Asks each node what this job may use of it, and one node of each new kind for its hardware. Gives nothing if the
 * nodes cannot run the helper, because they do not share the cache folder or have another kind of processor.
 */
export async function surveyNodes(
  job: Job,
  helper: string,
  hosts: readonly string[],
  reach: Reach,
): Promise<Survey | undefined> {
  const output = await capture(reach.invoke(hosts, [helper, `--rank-variable=${reach.rankVariable}`, '--describe']));
  const reports = [...output.matchAll(/^splace-node (\d+) cpus=(\S+) gpus=(\S*) kind=(\w+)$/gm)].map(
    ([, index, cpus, gpus, kind]) => {
      const list = gpus === '' ? [] : gpus.split(',');
      // Lists of UUIDs name no place, so their entries are counted instead.
      const indices = list.every((entry) => /^\d+$/.test(entry)) ? list.map(Number) : [...list.keys()];
      const grant = { cpus: parseCpuList(cpus), gpus: list.length > 0 || reach.grantsGpus ? indices : undefined };
      // What hwloc learns from the GPUs' drivers depends on how many of them it may open.
      return { host: hosts[Number(index)], grant, kind: `${kind}-${list.length}` };
    },
  );
  if (reports.length !== hosts.length) return undefined;
  const survey: Survey = { kinds: [], nodes: {} };
  for (const [kind, alike] of groupBy(reports, (report) => report.kind)) {
    const hardware = job.discovers ? await discover(job, kind, alike[0].host, reach) : undefined;
    const index = hardware && survey.kinds.push(hardware) - 1;
    for (const { host, grant } of alike) survey.nodes[host] = { kind: index, grant };
  }
  // The order of the answers must not change the key of a cached plan.
  return { ...survey, nodes: Object.fromEntries(hosts.map((host) => [host, survey.nodes[host]])) };
}

async function discover(
  { cache, notices }: Job,
  kind: string,
  host: string,
  reach: Reach,
): Promise<Hardware | undefined> {
  const script = readFileSync(packagePath('libexec/describe-node'), 'utf8');
  const name = hashOf(kind, script);
  const path = cache.find('hardware', name);
  const cached = path === undefined ? undefined : readOrNothing(() => readSource(path));
  if (cached) return cached;
  const text = await capture(reach.invoke([host], ['sh', '-c', script]));
  const hardware = readOrNothing(() => sourceOf(host, text));
  try {
    if (hardware) cache.store('hardware', name, text);
  } catch (error) {
    // Without the entry the next run merely asks again.
    if (!(error instanceof SplaceError)) throw error;
  }
  if (hardware === undefined)
    notices.degrade(`the hardware of ${host} could not be discovered`, 'its CPUs are not bound');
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

async function capture({ argv: [file, ...args], env }: Invocation): Promise<string> {
  const { failed, stdout } = await execa(file, args, {
    env,
    extendEnv: false,
    stdin: 'ignore',
    reject: false,
    timeout: PATIENCE_MILLISECONDS,
  });
  return failed ? '' : stdout;
}
