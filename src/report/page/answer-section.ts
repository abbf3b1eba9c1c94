import type { Answer } from '../html/model.js';
import type { Tone } from '../verdict.js';
import { columns, element, list, note, table } from './dom.js';

const SIGNS: Record<Tone, string> = { good: '✓', slight: '≈', none: '=', bad: '!' };

export function answerSection(
  { tone, headline, reason, findings, metrics }: Answer,
  labels: string[],
  facts: string[],
): HTMLElement {
  return element(
    'section',
    { className: `answer ${tone}`, ariaLabel: 'Answer' },
    element('h2', {}, element('span', { className: 'sign', ariaHidden: 'true' }, SIGNS[tone]), headline),
    columns(
      element(
        'div',
        {},
        element('p', { className: 'reason' }, `${reason[0].toUpperCase()}${reason.slice(1)}.`),
        list(findings),
      ),
      metrics.length > 0 &&
        element(
          'div',
          {},
          table(['Predicted', ...labels, 'Change'], metrics),
          note(
            'The busiest link bounds the time of an exchange. Hop-bytes are summed over all links. Other jobs are not counted.',
          ),
        ),
    ),
    list(facts, 'facts'),
  );
}
