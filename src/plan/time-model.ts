import type { Fabric } from '../fabric/fabric.js';
import { measure } from '../map/metrics.js';
import type { Phase, Phasing } from '../map/phases.js';
import type { Placement } from '../map/problem.js';
import { goesThroughLeaders, trafficOfPhase } from '../pattern/profile/expand.js';
import { phasesOf, type RecordedPhase } from '../pattern/profile/phases.js';
import type { Profile } from '../pattern/profile/profile.js';
import { sumTraffic, type Traffic } from '../pattern/traffic.js';
import { tally } from '../support/arrays.js';
import { silence } from '../support/notices.js';
import { connect } from './connect.js';
import { weighPhases } from './phase-weights.js';

/** A profile's phases and their weights. Neither depends on the job's nodes, so the times of any two plans compare. */
export class TimeModel implements Phasing {
  readonly recorded: RecordedPhase[];
  private readonly weights: number[];
  private readonly withoutLeaders = new Map<RecordedPhase, Traffic>();
  /** A placement is asked about several times in a row, and keeping more could take much memory. */
  private last?: { placement: Placement; traffic: Traffic[] };

  constructor(
    readonly profile: Profile,
    fabric?: Fabric,
  ) {
    this.recorded = phasesOf(profile);
    const isTimed = profile.times !== undefined && this.recorded.length > 1;
    const busiest = isTimed ? this.busiestAsRecorded(fabric) : undefined;
    this.weights = busiest
      ? weighPhases(this.recorded.map(({ seconds = 0 }, index) => ({ seconds, busiestLink: busiest[index] })))
      : this.recorded.map(() => 1);
  }

  under(placement: Placement): Phase[] {
    return this.trafficUnder(placement).map((traffic, index) => ({ traffic, weight: this.weights[index] }));
  }

  hasLeaders(placement: Placement): boolean {
    return goesThroughLeaders(this.profile.collectives, this.profile) && new Set(placement).size < placement.length;
  }

  /** What is sent under every placement, even where there are leaders. */
  trafficWithoutLeaders(): Traffic {
    const { profile } = this;
    const parts = this.recorded.map((phase) =>
      goesThroughLeaders(phase.collectives, profile) ? phase.pairs : trafficOfPhase(phase, profile),
    );
    return sumTraffic(parts, profile.ranks);
  }

  private trafficUnder(placement: Placement): Traffic[] {
    if (this.last?.placement === placement) return this.last.traffic;
    const { profile, withoutLeaders } = this;
    const hasLeaders = this.hasLeaders(placement);
    const traffic = this.recorded.map((phase) => {
      if (hasLeaders && goesThroughLeaders(phase.collectives, profile))
        return trafficOfPhase(phase, profile, placement);
      const known = withoutLeaders.get(phase) ?? trafficOfPhase(phase, profile);
      withoutLeaders.set(phase, known);
      return known;
    });
    this.last = { placement, traffic };
    return traffic;
  }

  /** Nothing if the run was on another fabric, since its times then say little about this one. */
  private busiestAsRecorded(fabric?: Fabric): number[] | undefined {
    const counts = tally(this.profile.hosts);
    const hosts = [...counts.keys()];
    const { network, fabric: covering } = connect({ fabric, tolerateGaps: true }, hosts, silence);
    if (fabric && !fabric.flat && covering === undefined) return undefined;
    const nodeOf = new Map(hosts.map((host, node) => [host, node]));
    const placement = Int32Array.from(this.profile.hosts, (host) => nodeOf.get(host) ?? 0);
    const capacity = Int32Array.from(counts.values());
    return this.trafficUnder(placement).map(
      (traffic) => measure({ traffic, network, capacity }, placement).busiestLink,
    );
  }
}
