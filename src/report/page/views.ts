import type { Answer, Side, Subject } from '../html/model.js';
import { answerSection } from './answer-section.js';
import { type Child, note, section } from './dom.js';
import { fabricSection } from './fabric-section.js';
import { matchingSection } from './matching-section.js';
import { nodeSection } from './node-section.js';
import { callSection, scheduleSection } from './schedule-section.js';
import type { Shown } from './shown.js';
import { trafficSection } from './traffic-section.js';

type HostedSide = Side & Pick<Subject, 'hosts'>;

export function subjectView({ answer, sides, hosts, description, notes, seating, schedules, run }: Subject): Child[] {
  const hosted = sides.map((side) => ({ ...side, hosts }));
  return [
    ...sideBySide(answer, hosted, [description, ...notes]),
    nodeSection(seating),
    scheduleSection(schedules),
    callSection(run),
    run && matchingSection(run.matching),
  ];
}

export function contrastView(answer: Answer, subjects: readonly Subject[]): Child[] {
  const sides = subjects.map(({ name, sides, own, hosts }) => ({ label: name, layout: sides[own].layout, hosts }));
  const facts = subjects.flatMap(({ name, description, notes }) =>
    [description, ...notes].map((line) => `${name}: ${line}`),
  );
  return sideBySide(answer, sides, facts);
}

function sideBySide(answer: Answer, sides: readonly HostedSide[], facts: string[]): Child[] {
  const shown = sides.flatMap(({ layout, ...side }): Shown | [] => (layout ? { ...layout, ...side } : []));
  const labels = sides.map(({ label }) => label);
  const lead = answerSection(answer, labels, facts);
  if (shown.length > 0) return [lead, fabricSection(shown), trafficSection(shown)];
  return [
    lead,
    section('Fabric', note('This plan holds no link loads. Make it with `splace plan -o FILE` to see them.')),
  ];
}
