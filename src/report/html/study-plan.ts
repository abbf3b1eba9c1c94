import { hasTraffic, type Plan } from '../../plan/plan.js';
import { describeJob, labelOf } from '../plan-summary.js';
import { answerFor, type Study } from './answer.js';
import { scheduleChoices } from './schedule-choices.js';
import { seatingOf } from './seating.js';

export function studyPlan(name: string, plan: Plan): Study {
  const { patterns, gpuPatterns = [], views, notes } = plan;
  const traffic = hasTraffic(plan) ? `; traffic ${[...patterns, ...gpuPatterns].join(' + ')}` : '';
  return {
    plan,
    subject: {
      name,
      description: describeJob(plan) + traffic,
      notes,
      answer: answerFor(plan),
      hosts: plan.nodes.map(({ host }) => host),
      sides: [
        { label: 'Slurm default', layout: views?.default },
        { label: labelOf(plan), layout: views?.planned },
      ],
      own: 1,
      seating: seatingOf(plan),
      schedules: scheduleChoices(plan),
    },
  };
}
