import type { Seating } from '../html/model.js';
import { labelled, menu, toolbar } from './controls.js';
import { element, fill, note, section } from './dom.js';
import { drawNode } from './node-drawing.js';

export function nodeSection({ nodes, nodeCount, bindings, kinds }: Seating): HTMLElement {
  const drawing = element('div');
  const search = element('input', { type: 'number', min: '0' });
  const picker = menu(
    'Node',
    nodes.map(({ host }) => host),
    choose,
  );
  function choose(node: number): void {
    if (node < 0) {
      fill(drawing, note('No node here has that rank.'));
      return;
    }
    const { ranks, binding, kind } = nodes[node];
    picker.selectedIndex = node;
    const seats = ranks.map((rank, seat) => ({ rank, ...bindings[binding][seat] }));
    fill(drawing, ...drawNode(seats, kind === undefined ? undefined : kinds[kind]));
  }
  search.oninput = () =>
    choose(
      search.value === '' ? picker.selectedIndex : nodes.findIndex(({ ranks }) => ranks.includes(search.valueAsNumber)),
    );
  choose(0);
  return section(
    'Inside a node',
    nodes.length < nodeCount && note(`Only the first ${nodes.length} of the ${nodeCount} nodes are listed.`),
    toolbar(labelled('Node', picker), labelled('Find a rank', search)),
    drawing,
  );
}
