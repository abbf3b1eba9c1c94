import type { Fabric } from '../fabric/fabric.js';
import type { Phase, Phasing } from '../map/phases.js';
import type { Placement } from '../map/problem.js';
import { trafficOfPhase } from '../pattern/profile/expand.js';
import { phasesOf, type RecordedPhase } from '../pattern/profile/phases.js';
import type { Profile } from '../pattern/profile/profile.js';

/** A profile's phases and their weights. Neither depends on the job's nodes, so the times of any two plans compare. */
export class TimeModel implements Phasing {
  readonly recorded: RecordedPhase[];
  private readonly phases: Phase[];

  constructor(
    readonly profile: Profile,
    _fabric?: Fabric,
  ) {
    this.recorded = phasesOf(profile);
    this.phases = this.recorded.map((phase) => ({ traffic: trafficOfPhase(phase, profile), weight: 1 }));
  }

  under(_placement: Placement): Phase[] {
    return this.phases;
  }
}
