/** A string always becomes a text node, so a name is never read as markup. */
export type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const created = Object.assign(document.createElement(tag), properties);
  fill(created, ...children);
  return created;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.flatMap((child) => child || []));
}

export function section(title: string, ...children: Child[]): HTMLElement {
  return element('section', { ariaLabel: title }, element('h2', {}, title), ...children);
}

/** Our own words, in which backticks mark a command. */
export function note(text: string): HTMLElement {
  return element(
    'p',
    { className: 'note' },
    ...text.split('`').map((part, index) => (index % 2 ? element('code', {}, part) : part)),
  );
}

export function list(items: readonly string[], className = ''): Child {
  return items.length > 0 && element('ul', { className }, ...items.map((item) => element('li', {}, item)));
}

export function columns(...children: Child[]): HTMLElement {
  return element('div', { className: 'columns' }, ...children);
}

export function panel(title: string, ...children: Child[]): HTMLElement {
  return element('div', {}, element('h3', {}, title), ...children);
}

/** The first `textColumns` are set left, and the rest, which hold numbers, right. */
export function table(headings: readonly string[], rows: readonly string[][], textColumns = 1): HTMLElement {
  const rowOf = (tag: 'th' | 'td', cells: readonly string[]): HTMLElement =>
    element(
      'tr',
      {},
      ...cells.map((cell, column) => element(tag, { className: column < textColumns ? '' : 'number' }, cell)),
    );
  return element(
    'table',
    {},
    element('thead', {}, rowOf('th', headings)),
    element('tbody', {}, ...rows.map((row) => rowOf('td', row))),
  );
}

/** What a chart shows, for those who cannot see it or point at it. */
export function asTable(summary: string, content: HTMLElement): HTMLElement {
  return element('details', {}, element('summary', {}, summary), content);
}
