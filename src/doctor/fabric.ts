import { type Fabric, hostFinder } from '../fabric/fabric.js';
import { describeHosts } from '../input/hostlist.js';
import { countOf } from '../report/format.js';
import { withNodeNames } from '../slurm/nodes.js';
import { SplaceError } from '../support/errors.js';
import { createNotices, type Notices } from '../support/notices.js';
import { type Finding, gap, ok } from './finding.js';
import type { SlurmSite } from './slurm.js';

const NAME_THEM = 'and name it in /etc/splace/config.yaml';
const SAVE_TOPOLOGY = `sudo ibnetdiscover | sudo tee /etc/splace/cabling.txt >/dev/null, ${NAME_THEM} as topology`;
const SAVE_ROUTES = `sudo dump_fts | gzip | sudo tee /etc/splace/routes.gz >/dev/null, ${NAME_THEM} as routes; or run splace fabric serve`;
const BLIND = 'ranks are packed onto nodes, but switches are ignored and nodes are not chosen';

export async function examineFabric(
  load: (notices: Notices) => Promise<Fabric | undefined>,
  site?: SlurmSite,
): Promise<Finding[]> {
  const findings: Finding[] = [];
  const complain = (message: string): unknown =>
    findings.push(gap('topology', message, 'plans rest on less than the site could give', 'splace fabric show'));
  try {
    const fabric = await load(createNotices(complain));
    if (fabric) return [...describe(await withNodeNames(fabric, site?.hosts ?? []), site), ...findings];
    return [...findings, gap('topology', 'neither the settings nor Slurm name any switches', BLIND, SAVE_TOPOLOGY)];
  } catch (error) {
    if (!(error instanceof SplaceError)) throw error;
    return [...findings, gap('topology', error.message, 'no plan can use this fabric', SAVE_TOPOLOGY)];
  }
}

function describe(fabric: Fabric, site?: SlurmSite): Finding[] {
  const { hosts, switches, origin, tables } = fabric;
  const find = hostFinder(fabric);
  const unknown = site?.hosts.filter((host) => find(host) === undefined) ?? [];
  const size = `${countOf(hosts.size, 'host')} and ${countOf(switches.length, 'switch', 'switches')} from ${origin}`;
  return [
    ok('topology', size),
    ...(unknown.length === 0
      ? []
      : [gap('topology', `it lacks Slurm's ${describeHosts(unknown)}`, `in jobs on them, ${BLIND}`, SAVE_TOPOLOGY)]),
    tables
      ? ok('routes', 'the forwarding tables are known')
      : gap(
          'routes',
          'no forwarding tables are known',
          'routes are modelled, so flows that share an uplink go unseen',
          fabric.switches.some(({ guid }) => guid) ? SAVE_ROUTES : `${SAVE_TOPOLOGY}; then ${SAVE_ROUTES}`,
        ),
  ];
}
