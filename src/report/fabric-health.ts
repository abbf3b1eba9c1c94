import type { Disagreement } from '../fabric/health/disagreements.js';
import type { FabricHealth } from '../fabric/health/health.js';
import type { Level } from '../fabric/health/levels.js';
import type { MissingCables } from '../fabric/health/missing-cables.js';
import type { SlowCable } from '../fabric/health/slow-cables.js';
import type { UnevenUplinks } from '../fabric/health/uplink-loads.js';
import { describeHosts, expandHostlist } from '../input/hostlist.js';
import { minimumBy } from '../support/arrays.js';
import { formatTable, printable } from './format.js';

const MOST_FINDINGS_SHOWN = 20;

export function describeHealth({
  levels,
  slowCables,
  missingCables,
  unevenUplinks,
  slurmTopology,
}: FabricHealth): string[] {
  const cabling = 'the output of ibnetdiscover';
  return [
    '',
    ...formatTable([
      ['Level', 'Switches', 'Cables down', 'Cables up', 'Oversubscription', 'Worst'],
      ...levels.map(rowOf),
    ]),
    '',
    ...section('Slow cables', slowCables?.map(describeSlowCable), cabling),
    ...section('Missing cables', missingCables?.map(describeMissingCables), cabling),
    ...section('Unevenly loaded uplinks', unevenUplinks?.map(describeUplinks), '--routes'),
    ...section(
      `Disagreements with ${slurmTopology?.origin ?? "Slurm's topology"}`,
      slurmTopology?.disagreements.map(describeDisagreement),
      slowCables ? '--slurm-topology' : cabling,
    ),
  ].map(printable);
}

function section(title: string, findings: string[] | undefined, need: string): string[] {
  if (findings === undefined) return [`${title}: not checked without ${need}`];
  const hidden = findings.length - MOST_FINDINGS_SHOWN;
  return [
    findings.length === 0 ? `${title}: none` : `${title}:`,
    ...findings.slice(0, MOST_FINDINGS_SHOWN).map((finding) => `  ${finding}`),
    ...(hidden > 0 ? [`  and ${hidden} more; --json lists them all`] : []),
  ];
}

function rowOf({ level, switches, cablesDown, cablesUp, oversubscription: ratio }: Level): string[] {
  return [
    level === 0 ? '0 (leaves)' : `${level}`,
    ...[switches, cablesDown, cablesUp].map(String),
    ratio ? `${ratio.usual}:1` : '-',
    ratio && ratio.worst > ratio.usual ? `${ratio.worst}:1 on ${ratio.worstSwitch}` : '-',
  ];
}

function describeSlowCable({ switch: name, port, to, rate, expected }: SlowCable): string {
  const [has, wants] = [rate, expected].map((value) => Number(value.toFixed(2)));
  return `${name} port ${port} to ${to}: ${has} Gb/s instead of ${wants}`;
}

function describeMissingCables({ switch: name, to, found, expected }: MissingCables): string {
  return `${name} to ${to ?? 'the level above'}: has ${found} of ${expected}`;
}

function describeUplinks({ switch: name, uplinks }: UnevenUplinks): string {
  const [most, least] = [-1, 1].map((sign) => minimumBy(uplinks, ({ destinations }) => sign * destinations));
  return `${name}: port ${most.port} to ${most.to} carries ${most.destinations} destinations, port ${least.port} to ${least.to} only ${least.destinations}`;
}

function describeDisagreement(finding: Disagreement): string {
  const brief = (hostlist: string): string => describeHosts(expandHostlist(hostlist));
  const apart = (switches: number | null): string => (switches === null ? 'not joined' : `${switches} switches apart`);
  switch (finding.kind) {
    case 'not-cabled':
      return `${brief(finding.hosts)}: listed, but not found on the fabric`;
    case 'not-declared':
      return `${brief(finding.hosts)}: on the fabric, but not listed`;
    case 'wrong-switch':
      return `${brief(finding.hosts)}: listed under ${finding.declared}, but cabled to ${finding.cabled}`;
    case 'split-switch':
      return `${describeHosts(finding.declared)}: listed apart, but all are the switch ${finding.cabled}`;
    case 'no-cable':
      return `${finding.switch}: listed under ${finding.to}, but no cable joins them`;
    case 'wrong-distance':
      return `${finding.switch} and ${describeHosts(finding.others)}: ${apart(finding.declared)} as listed, but ${apart(finding.cabled)} as cabled`;
  }
}
