// Only the browser's own controls are used, because they work from the keyboard and in screen readers.
import { element } from './dom.js';

export function radios(
  legend: string,
  labels: readonly string[],
  choose: (index: number) => void,
  checked = 0,
): HTMLElement {
  const buttons = labels.map((label, index) =>
    element(
      'label',
      {},
      element('input', { type: 'radio', name: legend, checked: index === checked, onchange: () => choose(index) }),
      label,
    ),
  );
  return element('fieldset', {}, element('legend', {}, legend), ...buttons);
}

export function menu(name: string, labels: readonly string[], choose: (index: number) => void): HTMLSelectElement {
  const select = element('select', { ariaLabel: name }, ...labels.map((label) => element('option', {}, label)));
  select.onchange = () => choose(select.selectedIndex);
  return select;
}

export function labelled(text: string, control: HTMLElement): HTMLElement {
  return element('label', { className: 'field' }, element('span', {}, text), control);
}

export function toolbar(...controls: (HTMLElement | SVGSVGElement)[]): HTMLElement {
  return element('div', { className: 'toolbar' }, ...controls);
}
