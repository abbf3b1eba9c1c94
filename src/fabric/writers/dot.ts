import type { Fabric } from '../fabric.js';
import { drawFabric } from './drawing.js';

export function writeDot(fabric: Fabric): string {
  const graph = drawFabric(fabric);
  const nodes = graph.mapNodes(
    (key, { label, kind, guid }) =>
      `${key} ${formatAttributes({ label, shape: kind === 'switch' ? 'box' : 'ellipse', guid })}`,
  );
  const edges = graph.mapEdges((_, { sourcePort, targetPort, rate }, source, target, near, far) => {
    // dot draws the first end of an edge higher.
    const [ends, ports] =
      near.level < far.level
        ? [
            [target, source],
            [targetPort, sourcePort],
          ]
        : [
            [source, target],
            [sourcePort, targetPort],
          ];
    const constraint = near.level === far.level ? 'false' : undefined;
    return `${ends.join(' -- ')} ${formatAttributes({ tail_port: ports[0], head_port: ports[1], rate, constraint })}`;
  });
  return `graph fabric {\n${['ranksep=1.5', ...nodes, ...edges].map((line) => `  ${line};\n`).join('')}}\n`;
}

function formatAttributes(attributes: Record<string, string | number | undefined>): string {
  const pairs = Object.entries(attributes).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${quote(`${value}`)}`,
  );
  return `[${pairs.join(', ')}]`;
}

/** Graphviz expands backslash codes and HTML entities even inside quotes. */
function quote(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;')}"`;
}
