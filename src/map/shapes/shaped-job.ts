import type { Network } from '../../fabric/network.js';
import type { ExchangeGraph } from '../graph.js';

export interface ShapedJob {
  graph: ExchangeGraph;
  network: Network;
  capacity: Int32Array;
}
