import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { openPattern } from '../../pattern/pattern.js';
import { type Companion, companionOf } from '../../pattern/profile/profile.js';
import { shapeOfSlots } from '../../plan/job-shape.js';
import { makePlan, scorePlacement, type Workload } from '../../plan/make-plan.js';
import { isSlurmDefault, type Plan } from '../../plan/plan.js';
import { loadPlan } from '../../plan/plan-file.js';
import type { Notices } from '../../support/notices.js';
import { describeJob } from '../plan-summary.js';
import { figuresOf, weigh } from '../verdict.js';
import { answerFor, type Study } from './answer.js';
import type { ReportInput } from './input.js';
import type { Subject } from './model.js';
import { callsOf, eventsOf, matchingOf } from './run-details.js';
import { scheduleChoices } from './schedule-choices.js';
import { seatingOf } from './seating.js';
import { studyPlan } from './study-plan.js';

/** Lays a run's traffic on the fabric as it ran, and plans it afresh to tell what placement would gain. */
export async function studyRun({ name, file }: ReportInput, site: Workload, notices: Notices): Promise<Study> {
  // An absolute path cannot be taken for a description.
  const pattern = await openPattern(resolve(file)).parse();
  const { profile } = pattern;
  if (profile === undefined) throw new TypeError(`${file} was not read as a profile`);
  const workload = { ...site, patterns: [pattern] };
  const recorded = await scorePlacement(profile.hosts, { ...workload, views: true });
  const ranInBlocks = isSlurmDefault(recorded);
  const fresh = await makePlan({ ...workload, ...shapeOfSlots(recorded.nodes), views: ranInBlocks });
  for (const note of recorded.notes) notices.inform(note);
  const beside = <T>(companion: Companion, read: (path: string) => T): T | undefined => {
    const path = companionOf(file, companion);
    return existsSync(path) ? read(path) : undefined;
  };
  const ranWith = beside('plan', loadPlan);
  const subject: Subject = {
    ...studyPlan(name, recorded).subject,
    ...(ranInBlocks ? againstFreshPlan(recorded, fresh) : againstDefault(recorded, fresh)),
    description: describeJob(recorded, 'recorded'),
    ...(ranWith && { seating: seatingOf(ranWith), schedules: scheduleChoices(ranWith) }),
    run: { calls: callsOf(profile), events: beside('summary', eventsOf), matching: beside('trace', matchingOf) },
  };
  return { subject, plan: recorded, ranWith };
}

type Framing = Pick<Subject, 'answer' | 'sides' | 'own'>;

function againstFreshPlan(recorded: Plan, fresh: Plan): Framing {
  const answer = answerFor(fresh);
  if (answer.tone !== 'none') answer.findings.push('To get this placement, give splace run the profile as --pattern.');
  const label = 'As recorded (Slurm default)';
  return {
    answer,
    sides: [
      { label, layout: recorded.views?.planned },
      { label: 'Planned', layout: fresh.views?.planned },
    ],
    own: 0,
  };
}

function againstDefault(recorded: Plan, fresh: Plan): Framing {
  const { tone, reason } = weigh(figuresOf(recorded, 'planned'), figuresOf(fresh, 'planned'));
  const isBeaten = tone === 'good' || tone === 'slight';
  // Where a search finds nothing better, the verdict holds for placement as such.
  const answer = answerFor(isBeaten ? recorded : { ...recorded, mapper: fresh.mapper });
  answer.findings.push(
    isBeaten
      ? `With this profile as --pattern, a new plan is predicted to beat the recorded placement: ${reason}.`
      : 'A new plan made from this profile is predicted to do no better.',
  );
  const { views } = recorded;
  return {
    answer,
    sides: [
      { label: 'Slurm default', layout: views?.default },
      { label: 'As recorded', layout: views?.planned },
    ],
    own: 1,
  };
}
