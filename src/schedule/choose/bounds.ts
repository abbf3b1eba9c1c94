// What the cost model can never go below, found without lowering or checking anything. All of a call is taken as one
// stage with nothing to copy, and a sum of stages is never less than that.
import { addFlow } from '../../fabric/network.js';
import { largest } from '../../support/arrays.js';
import type { CostContext } from '../algorithm.js';
import { blockCount, type Collective } from '../collective.js';
import type { Draft } from '../form/draft.js';
import { distinctPieces } from '../form/lower.js';
import type { Stage } from './cost.js';

/** Adds up messages. */
export class Bound {
  private readonly messages: Int32Array;
  private readonly blocks: Float64Array;
  private readonly linkLoad: Float64Array;

  constructor(private readonly context: CostContext) {
    this.messages = new Int32Array(context.layout.nodeOf.length);
    this.blocks = new Float64Array(this.messages.length);
    this.linkLoad = new Float64Array(context.layout.network.slowness.length);
  }

  add(source: number, target: number, blocks: number): void {
    const { network, nodeOf } = this.context.layout;
    this.messages[source]++;
    this.messages[target]++;
    this.blocks[source] += blocks;
    if (nodeOf[source] !== nodeOf[target]) addFlow(network, this.linkLoad, nodeOf[source], nodeOf[target], blocks);
  }

  stage(): Stage {
    const { layout, constants } = this.context;
    const busiestLink = largest(this.linkLoad.map((load, link) => load * layout.network.slowness[link]));
    const fastest = Math.max(constants.socketBandwidth, constants.nodeBandwidth, constants.networkBandwidth);
    return {
      latency: 0,
      overhead: largest(this.messages) * constants.overhead,
      copyPerByte: 0,
      transferPerByte: Math.max(busiestLink / constants.injectionBandwidth, largest(this.blocks) / fastest),
    };
  }
}

/** For regular calls. */
export function boundOfDraft(draft: Draft, collective: Collective, context: CostContext): Stage {
  const { source, target } = draft.messages;
  const { from, to } = draft.pieces;
  const { start, members } = distinctPieces(draft, Math.max(blockCount(collective), draft.ranks));
  const partsOfABlock = collective.reduction?.isScattered ? 1 : draft.divisions;
  const bound = new Bound(context);
  for (let message = 0; message < source.length; message++) {
    let parts = 0;
    for (let index = start[message]; index < start[message + 1]; index++)
      parts += to.items[members[index]] - from.items[members[index]];
    bound.add(source.items[message], target.items[message], parts / partsOfABlock);
  }
  return bound.stage();
}
