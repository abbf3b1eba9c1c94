import { parseCpuList } from '../hardware/cpu-list.js';
import { compressHostlist, expandHostlist } from '../input/hostlist.js';
import { ask } from './queries.js';

/** What Slurm granted a job on one node, by its own numbers. */
export interface NodeShare {
  cpuIds: number[];
  gpus: number[];
}

export interface JobDetails {
  partition: string;
  group?: string;
  /** In Slurm's order. */
  nodes: Map<string, NodeShare>;
}

/** How Slurm describes a node. */
export interface NodeTraits {
  cpus: number;
  /** 1 where Slurm's CPUs are whole cores. */
  threadsPerCore: number;
  /** Equal for nodes that Slurm describes alike. */
  description: string;
}

const TRAITS = ['Arch', 'CPUTot', 'Sockets', 'CoresPerSocket', 'ThreadsPerCore', 'Gres', 'AvailableFeatures'];

/** Gives nothing if the job is not running, or Slurm does not answer. */
export async function queryJobDetails(jobId: string): Promise<JobDetails | undefined> {
  return readJobDetails(await ask('scontrol', ['--details', 'show', 'job', jobId]), jobId);
}

export function readJobDetails(text: string, jobId: string): JobDetails | undefined {
  // The number of an array's last task names the whole array too.
  const records = text.split(/^(?=JobId=)/m);
  const record = records.find((job) => job.startsWith(`JobId=${jobId} `)) ?? records[0];
  const groups = [...record.matchAll(/^\s+Nodes=(\S+) CPU_IDs=([\d,-]+) \S+ GRES\w*=(\S*)/gm)];
  const nodes = groups.flatMap(([, hostlist, cpuIds, gres]) => {
    const lists = [...gres.matchAll(/(?:^|,)gpu[^,(]*\(IDX:([\d,-]+)\)/g)];
    const share = {
      cpuIds: parseCpuList(cpuIds),
      gpus: lists.flatMap(([, list]) => parseCpuList(list)).sort((a, b) => a - b),
    };
    return expandHostlist(hostlist).map((host): [string, NodeShare] => [host, share]);
  });
  const isRunning = /^\s+JobState=(RUNNING|CONFIGURING)/m.test(record) && nodes.length > 0;
  return isRunning
    ? {
        partition: /^\s+Partition=(\S+)/m.exec(record)?.[1] ?? '',
        group: /^\s+UserId=\S+ GroupId=(\S+)\(/m.exec(record)?.[1],
        nodes: new Map(nodes),
      }
    : undefined;
}

export async function queryNodeTraits(hosts: readonly string[]): Promise<Map<string, NodeTraits>> {
  const text = await ask('scontrol', ['--oneliner', 'show', 'nodes', compressHostlist(hosts)]);
  const entries = [...text.matchAll(/^NodeName=(\S+).*/gm)].map(([line, host]): [string, NodeTraits] => {
    const field = (name: string): string => new RegExp(` ${name}=(\\S*)`).exec(line)?.[1] ?? '';
    return [
      host,
      {
        cpus: Number(field('CPUTot')),
        threadsPerCore:
          Number(field('CPUTot')) > Number(field('Sockets')) * Number(field('CoresPerSocket'))
            ? Number(field('ThreadsPerCore'))
            : 1,
        description: TRAITS.map(field).join(' '),
      },
    ];
  });
  return new Map(entries);
}
