import { write } from 'graphology-gexf';
import type { Fabric } from '../fabric.js';
import { drawFabric } from './drawing.js';

export function writeGexf(fabric: Fabric): string {
  return `${write(drawFabric(fabric))}\n`;
}
