import type { Workload } from '../../plan/make-plan.js';
import { hasTraffic } from '../../plan/plan.js';
import type { Notices } from '../../support/notices.js';
import { contrast, type Study } from './answer.js';
import type { ReportInput } from './input.js';
import type { Page } from './model.js';
import { studyPlan } from './study-plan.js';
import { studyRun } from './study-run.js';

/** `site` is what profiles are laid on. */
export async function buildPage(inputs: readonly ReportInput[], site: Workload, notices: Notices): Promise<Page> {
  const studies: Study[] = [];
  for (const input of inputs)
    studies.push(input.plan ? studyPlan(input.name, input.plan) : await studyRun(input, site, notices));
  const [first, second] = studies;
  if (second) {
    const subjects = [first.subject, second.subject];
    return {
      title: `${second.subject.name} against ${first.subject.name}`,
      subjects,
      contrast: contrast(first, second),
    };
  }
  const { subject, ranWith } = first;
  const planned = ranWith && hasTraffic(ranWith) ? [studyPlan('The plan it ran with', ranWith).subject] : [];
  return { title: subject.name, subjects: [subject, ...planned] };
}
