import type { Discovery } from '../fabric/discovered/discovery.js';
import { askNodes, SECONDS_FOR_A_TOOL } from './ask/ask-nodes.js';
import { combineAnswers } from './ask/combine.js';
import { SOURCE_NAMES, type SourceName } from './ask/sources.js';
import { describeTestimony } from './ask/wording.js';
import { FEWEST_NODES } from './infer/infer.js';
import { checkJobRequest, inJob, type JobRequest } from './job.js';
import { type MeasureOptions, measureFabric } from './measure/measure.js';
import { isWorthKeeping } from './measure/measurement.js';
import { describeMeasurement } from './measure/wording.js';

type Line = Pick<JobRequest, 'options' | 'env'>;

/** What either way of discovering gives. */
export interface Result extends Pick<Discovery, 'kind' | 'paths'> {
  summary: string[];
  /** For `--json`. */
  details: object;
  isWorthKeeping: boolean;
}

export async function discoverByAsking(
  line: Line,
  { names = SOURCE_NAMES, device }: { names?: SourceName[]; device?: string },
): Promise<Result> {
  const request = { ...line, seconds: SECONDS_FOR_A_TOOL, fewestNodes: 1 };
  checkJobRequest(request);
  const testimony = await inJob(request, async (job) =>
    combineAnswers(job.hosts, await askNodes(job, [...new Set(names)]), device),
  );
  const { paths, ...details } = testimony;
  const isWorthKeeping = paths.hosts.some(({ path, domain }) => path.length > 0 || domain);
  return { kind: 'named', paths, summary: describeTestimony(testimony), details, isWorthKeeping };
}

export async function discoverByMeasuring(line: Line, options: MeasureOptions): Promise<Result> {
  const request = { ...line, seconds: options.bounds.seconds, fewestNodes: FEWEST_NODES };
  checkJobRequest(request);
  const measurement = await measureFabric(request, options);
  const { paths, ...details } = measurement;
  const summary = describeMeasurement(measurement);
  return { kind: 'measured', paths, summary, details, isWorthKeeping: isWorthKeeping(measurement) };
}
