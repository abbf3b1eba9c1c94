import type { Page } from '../html/model.js';
import { radios } from './controls.js';
import { element, fill } from './dom.js';
import { contrastView, subjectView } from './views.js';

async function readPage(): Promise<Page> {
  const packed = Uint8Array.from(atob(document.getElementById('data')?.textContent ?? ''), (byte) =>
    byte.charCodeAt(0),
  );
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'))).json();
}

function show({ title, subjects, contrast }: Page): void {
  const views = [
    ...(contrast ? [{ name: 'Comparison', draw: () => contrastView(contrast, subjects) }] : []),
    ...subjects.map((subject) => ({ name: subject.name, draw: () => subjectView(subject) })),
  ];
  const main = element('main');
  const choose = (index: number): void => fill(main, ...views[index].draw());
  const heading = element('h1', {}, element('span', {}, 'splace report '), title);
  const names = views.map(({ name }) => name);
  choose(0);
  document.body.append(element('header', {}, heading, views.length > 1 && radios('Show', names, choose)), main);
}

show(await readPage());
