// Nodes that Slurm describes alike are taken to be of one kind, so only the first launch on them needs a step to ask.
// Each rank checks that, and removes the record if its node is of another kind.
import { readFileSync } from 'node:fs';
import type { Grant } from '../../hardware/grant.js';
import { compressHostlist } from '../../input/hostlist.js';
import type { Survey } from '../../plan/machines.js';
import { groupBy, minimumBy, tally } from '../../support/arrays.js';
import { type Cache, hashOf } from '../../support/cache.js';
import { attempt } from '../../support/fact.js';
import type { NodeFacts } from '../facts.js';
import {
  discoverHardware,
  type NodeReport,
  type NodeRunner,
  probeNodes,
  recallHardware,
} from '../helper/probe-nodes.js';
import { assembleSurvey, type SurveyedNode } from '../helper/survey.js';
import type { Workspace } from '../request.js';
import type { Step } from './step.js';

const FOLDER = 'kinds';

interface DescribedNode {
  host: string;
  grant: Grant;
  /** Slurm's. */
  description: string;
}

/** The kind of most nodes with one description, and the hosts that were found to differ. */
interface KindRecord {
  usual: string;
  others: Record<string, string>;
}

export async function surveyByKind(
  { request, env }: Step,
  workspace: Workspace,
  { helper, jobId, nodes }: { helper: string; jobId: string; nodes: DescribedNode[] },
): Promise<Pick<NodeFacts, 'survey' | 'unreachable'> & { records?: string[] }> {
  const { cache } = workspace;
  // A record also says that such nodes could run this helper from this cache.
  const groups = groupBy(nodes, ({ description }) => hashOf(helper, env.SLURM_CLUSTER_NAME ?? '', description));
  const recalled = [...groups].flatMap(([name, alike]) => {
    const record = recall(cache, name);
    return record ? alike.map(({ host }): [string, string] => [host, record.others[host] ?? record.usual]) : [];
  });
  const kindOf = new Map(recalled);
  const runner = stepRunner(jobId, env);
  const mayAsk = request.mode !== 'dry-run';
  if (kindOf.size < nodes.length) {
    if (!mayAsk) return {};
    const { value: reports, reason } = await probeNodes(
      helper,
      nodes.map(({ host }) => host),
      runner,
    );
    if (reports === undefined) return { unreachable: reason };
    for (const { host, kind } of reports) kindOf.set(host, kind);
    for (const [name, alike] of groups) {
      const hosts = new Set(alike.map(({ host }) => host));
      // Without the record the next run merely asks again.
      await attempt(() =>
        cache.store(FOLDER, name, JSON.stringify(recordOf(reports.filter(({ host }) => hosts.has(host))))),
      );
    }
  }
  const surveyed = nodes.map(({ host, grant }): SurveyedNode => ({ host, grant, kind: kindOf.get(host) ?? '' }));
  const survey: Survey = await assembleSurvey(surveyed, (node, gpus) => {
    if (!request.discovers) return undefined;
    return mayAsk ? discoverHardware(workspace, node, gpus, runner) : recallHardware(cache, node.kind, gpus);
  });
  return { survey, records: [...groups.keys()].map((name) => cache.pathOf(FOLDER, name)) };
}

function recordOf(reports: NodeReport[]): KindRecord {
  const [usual] = minimumBy(tally(reports.map(({ kind }) => kind)), ([, count]) => -count);
  return {
    usual,
    others: Object.fromEntries(reports.flatMap(({ host, kind }) => (kind === usual ? [] : [[host, kind]]))),
  };
}

function recall(cache: Cache, name: string): KindRecord | undefined {
  const path = cache.find(FOLDER, name);
  try {
    const record: KindRecord | undefined = path && JSON.parse(readFileSync(path, 'utf8'));
    return typeof record?.usual === 'string' && record.others ? record : undefined;
  } catch {
    // A damaged record is made again.
    return undefined;
  }
}

function stepRunner(jobId: string, env: NodeJS.ProcessEnv): NodeRunner {
  // What the job's steps inherit, such as output files, prologs and GPUs for each task, is not meant for this one.
  const bare = Object.entries(env).filter(
    ([name]) => !/^_?(SLURM|SRUN)_/.test(name) || /^SLURM_(CONF|WORKING_CLUSTER|STEPMGR)/.test(name),
  );
  const how = ['--job-name=splace-survey', '--overlap', '--whole', '--mpi=none', '--input=none', '--chdir=/'];
  return {
    nodeVariable: 'SLURMD_NODENAME',
    hostOf: (name) => name,
    invoke: (hosts, command, gpus = 0) => ({
      argv: [
        'srun',
        `--jobid=${jobId}`,
        `--nodelist=${compressHostlist(hosts)}`,
        `--nodes=${hosts.length}`,
        `--ntasks=${hosts.length}`,
        `--gres=${gpus > 0 ? `gpu:${gpus}` : 'none'}`,
        ...how,
        ...command,
      ],
      env: Object.fromEntries(bare),
    }),
  };
}
