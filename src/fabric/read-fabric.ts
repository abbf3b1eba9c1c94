import { describeHosts } from '../input/hostlist.js';
import { type Line, linesOf, readSource, readSources, type Source, textOf, unpack } from '../input/source.js';
import { excerpt, InputError } from '../support/errors.js';
import { type Notices, silence, state } from '../support/notices.js';
import { type RoutingMode, whyAdaptive, withRouting } from './adaptive-routing.js';
import { AWS_MARK, GOOGLE_HEADING, GOOGLE_MARK } from './clouds/marks.js';
import type { Fabric } from './fabric.js';
import { buildPaths } from './paths/build-paths.js';
import { isPaths, parsePaths } from './paths/parse-paths.js';
import { readForwardingTables } from './readers/forwarding-tables.js';
import { readNodeRecords } from './readers/ibnetdiscover.js';
import { readPortList } from './readers/ibnetdiscover-ports.js';
import { readTopologyConf } from './readers/topology-conf.js';
import { isSnapshot } from './snapshot/envelope.js';
import { readSnapshot } from './snapshot/snapshot.js';

export interface ReadOptions {
  notices: Notices;
  /** Which of the topologies in a `topology.yaml`; the cluster's default if unset. */
  topologyName?: string;
  /** `auto` if unset: adaptive where the files show it. */
  routing?: RoutingMode;
}

export interface FabricSources {
  topology: Source;
  routes?: Source[];
}

interface Format {
  mark: RegExp;
  read(source: Source, options: ReadOptions): Fabric | Promise<Fabric>;
}

const YAML_MARK = /^[ \t[{-]*["']?topology["']?[ \t]*:/m;

const FORMATS: Format[] = [
  // A cloud's output comes first, since an instance's start-up script may hold any of the other marks.
  {
    mark: AWS_MARK,
    read: async (source, options) => (await import('./clouds/aws.js')).readAws(source, options),
  },
  {
    mark: GOOGLE_MARK,
    read: async (source, options) => (await import('./clouds/google.js')).readGoogle(source, options),
  },
  {
    mark: GOOGLE_HEADING,
    read: async (source, options) => (await import('./clouds/google.js')).readGoogleTable(source, options),
  },
  { mark: /^[ \t]*(Switch|Ca|Hca)[ \t]+\d+[ \t]+"/m, read: readNodeRecords },
  { mark: /^[ \t]*(SW|CA)[ \t]+\d+[ \t]+\d+[ \t]+0x/m, read: readPortList },
  {
    mark: /^[ \t]*((SwitchName|BlockName|BlockSizes|RingName|TorusName)[ \t]*=|Include[ \t])/im,
    read: readTopologyConf,
  },
  {
    mark: YAML_MARK,
    read: async (source, options) => (await import('./readers/topology-yaml.js')).readTopologyYaml(source, options),
  },
];

/** Reads a topology file and, if given, a file or folder of forwarding tables. */
export function loadFabric(topology: string, routes?: string, options: Partial<ReadOptions> = {}): Promise<Fabric> {
  return readFabric({ topology: readSource(topology), routes: routes ? readSources(routes) : undefined }, options);
}

export async function readFabric(
  { topology, routes }: FabricSources,
  options: Partial<ReadOptions> = {},
): Promise<Fabric> {
  const { notices = silence } = options;
  const read = await readTopology({ name: topology.name, stored: unpack(topology) }, { ...options, notices });
  const fabric = withRouting(routes ? withRoutes(read, routes, { ...options, notices }) : read, options.routing);
  const { file, unrouted = [] } = fabric.tables ?? {};
  if (unrouted.length > 0) notices.inform(`${file}: some routes to ${describeHosts(unrouted)} are missing`);
  return fabric;
}

/** Under adaptive routing the tables are not even read, so a fault in them costs nothing. */
function withRoutes(fabric: Fabric, routes: Source[], { routing = 'auto', notices }: ReadOptions): Fabric {
  if (routing === 'adaptive') return fabric;
  const unpacked = routes.map((source) => ({ name: source.name, stored: unpack(source) }));
  const reason = routing === 'auto' ? whyAdaptive(unpacked) : undefined;
  if (reason === undefined) return { ...fabric, adaptive: undefined, tables: readForwardingTables(unpacked, fabric) };
  state(notices, `${reason}, so traffic is spread over all shortest paths and static tables are not used`);
  return withRouting(fabric, 'adaptive');
}

/** The names in a `topology.yaml`. Other formats have none, and a fault is left for `readFabric` to report. */
export async function topologyNamesIn({ name, stored }: Source): Promise<string[]> {
  try {
    const source = { name, stored: unpack({ name, stored }) };
    if (isSnapshot(source.stored) || !YAML_MARK.test(textOf(source))) return [];
    return (await import('./readers/topology-yaml.js')).listTopologies(source);
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

function readTopology(source: Source, options: ReadOptions): Fabric | Promise<Fabric> {
  if (isSnapshot(source.stored)) return readSnapshot(source);
  const text = textOf(source);
  const format = FORMATS.find(({ mark }) => mark.test(text));
  if (format) return format.read(source, options);
  if (isPaths(source)) return buildPaths(parsePaths(source), source.name);
  throw unknownFormat(source, text);
}

function unknownFormat(source: Source, text: string): InputError {
  const first = firstStatement(source);
  return new InputError(
    `expected a topology, found ${first ? excerpt(first.text) : 'nothing but comments and blanks'}`,
    {
      file: source.name,
      line: first?.line,
      hint: hintFor(text),
    },
  );
}

function hintFor(text: string): string {
  if (/^Unicast lids/m.test(text)) return 'These are forwarding tables: give them to --routes.';
  if (/\b(Instances|INSTANCES|InstanceId)\b/.test(text))
    return 'No instance here has NetworkNodes. Add the output of `aws ec2 describe-instance-topology` to the file.';
  return "Give topology.conf, topology.yaml, a file of paths, a snapshot, or the output of `scontrol show topology`, `ibnetdiscover` or a cloud's topology command.";
}

function firstStatement(source: Source): Line | undefined {
  for (const line of linesOf(source)) if (!line.text.startsWith('#')) return line;
  return undefined;
}
