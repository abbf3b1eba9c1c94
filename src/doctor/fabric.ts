import { routesAdaptively } from '../fabric/adaptive-routing.js';
import { isKept, isOneSwitch } from '../fabric/discovered/kept-fabric.js';
import { type Fabric, hostFinder, isCabling } from '../fabric/fabric.js';
import { describeHosts } from '../input/hostlist.js';
import { countOf } from '../report/format.js';
import { withNodeNames } from '../slurm/nodes.js';
import { SplaceError } from '../support/errors.js';
import { createNotices, type Notices } from '../support/notices.js';
import { type Finding, gap, ok, option } from './finding.js';
import type { SlurmSite } from './slurm.js';

const NAME_THEM = 'and name it in /etc/splace/config.yaml';
const SAVE_TOPOLOGY = `sudo ibnetdiscover | sudo tee /etc/splace/cabling.txt >/dev/null, ${NAME_THEM} as topology`;
const SAVE_ROUTES = `sudo dump_fts | gzip | sudo tee /etc/splace/routes.gz >/dev/null, ${NAME_THEM} as routes; or run splace fabric serve`;
const DISCOVER = 'splace fabric discover -N NODES, with --measure if the nodes know nothing';
const FIND_TOPOLOGY = `${DISCOVER}; or as the administrator ${SAVE_TOPOLOGY}`;
const UNLESS_ADAPTIVE = 'If the subnet manager routes adaptively, set routing: adaptive instead';
const BLIND = 'ranks are packed onto nodes, but switches are ignored and nodes are not chosen';

export async function examineFabric(
  load: (notices: Notices) => Promise<Fabric | undefined>,
  site?: SlurmSite,
): Promise<Finding[]> {
  const findings: Finding[] = [];
  const complain = (message: string): unknown =>
    findings.push(gap('topology', message, 'plans rest on less than the site could give', 'splace fabric show'));
  const state = (message: string): unknown => findings.push(ok('topology', message));
  try {
    const fabric = await load({ ...createNotices(complain), state });
    if (fabric) return [...describe(await withNodeNames(fabric, site?.hosts ?? []), site), ...findings];
    return [...findings, gap('topology', 'neither the settings nor Slurm name any switches', BLIND, FIND_TOPOLOGY)];
  } catch (error) {
    if (!(error instanceof SplaceError)) throw error;
    return [...findings, gap('topology', error.message, 'no plan can use this fabric', SAVE_TOPOLOGY)];
  }
}

function describe(fabric: Fabric, site?: SlurmSite): Finding[] {
  const { hosts, switches, origin } = fabric;
  const find = hostFinder(fabric);
  const unknown = site?.hosts.filter((host) => find(host) === undefined) ?? [];
  const size = `${countOf(hosts.size, 'host')} and ${countOf(switches.length, 'switch', 'switches')} from ${origin}`;
  if (isKept(fabric)) {
    const lacks = `it lacks Slurm's ${describeHosts(unknown)}`;
    return [
      ok('topology', size),
      ...(unknown.length === 0
        ? []
        : [
            option(
              'topology',
              lacks,
              'those are taken to share one switch',
              `${DISCOVER}, on those nodes and a few known ones`,
            ),
          ]),
    ];
  }
  return [
    ok('topology', size),
    ...(isOneSwitch(fabric)
      ? [option('topology', 'it puts all hosts on one switch', `if there are more, ${BLIND}`, DISCOVER)]
      : []),
    ...(unknown.length === 0 || fabric.flat
      ? []
      : [gap('topology', `it lacks Slurm's ${describeHosts(unknown)}`, `in jobs on them, ${BLIND}`, SAVE_TOPOLOGY)]),
    describeRoutes(fabric),
  ];
}

function describeRoutes(fabric: Fabric): Finding {
  if (routesAdaptively(fabric))
    return ok('routes', 'the switches route adaptively, so no forwarding tables are needed');
  if (fabric.shape) return ok('routes', `they follow from the shape, a ${fabric.shape.kind}`);
  if (fabric.tables)
    return ok('routes', 'the forwarding tables are known; if the switches route adaptively, set routing: adaptive');
  return gap(
    'routes',
    'no forwarding tables are known',
    'routes are modelled, so under static routing flows that share an uplink go unseen',
    `${isCabling(fabric) ? SAVE_ROUTES : `${SAVE_TOPOLOGY}; then ${SAVE_ROUTES}`}. ${UNLESS_ADAPTIVE}`,
  );
}
