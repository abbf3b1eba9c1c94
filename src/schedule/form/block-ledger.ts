// Runs a schedule on the names of blocks in place of their bytes.
import { Ledger } from './ledger.js';
import { ScheduleFault } from './pairing.js';
import { Writes } from './writes.js';

export class BlockLedger extends Ledger {
  private readonly content = new Int32Array(this.placeStart[this.collective.ranks]).fill(-1);
  private readonly filled = new Int32Array(this.content.length);
  private readonly writes = new Writes(this.content.length, this.schedule.place.length >> 1);

  move(reader: number, source: number, writer: number, destination: number): number {
    const block = this.read(reader, source);
    this.write(writer, destination, block);
    return block;
  }

  combine(step: number): void {
    throw this.fault(step, 'combines blocks outside a reduction');
  }

  close(): undefined {
    const { ranks, blockStart, slotStart } = this.collective;
    for (let rank = 0; rank < ranks; rank++) {
      const first = this.placeStart[rank] + blockStart[rank + 1] - blockStart[rank];
      for (let slot = 0; slot < slotStart[rank + 1] - slotStart[rank]; slot++)
        if (this.filled[first + slot] !== this.schedule.divisions)
          throw new ScheduleFault(`rank ${rank} leaves receive slot ${slot} unfilled`);
    }
  }

  private read(step: number, segment: number): number {
    const { writes, schedule } = this;
    const { blockStart } = this.collective;
    const rank = this.rankOf(step);
    const place = this.placeOf(step, segment);
    const own = blockStart[rank] + schedule.place[segment];
    if (own < blockStart[rank + 1]) return own;
    let missing = schedule.to[segment] - schedule.from[segment];
    for (let write = writes.first(place); write >= 0 && missing > 0; write = writes.previous.items[write]) {
      const overlap = writes.overlap(write, schedule.from[segment], schedule.to[segment]);
      if (overlap > 0) this.checkWaits(step, writes.step.items[write]);
      missing -= overlap;
    }
    if (missing > 0) throw this.fault(step, 'reads a place that is not filled');
    return this.content[place];
  }

  private write(step: number, segment: number, block: number): void {
    const { writes, schedule, content } = this;
    const { blockStart, slotStart, wanted } = this.collective;
    const rank = this.rankOf(step);
    const place = this.placeOf(step, segment);
    const slot = slotStart[rank] + schedule.place[segment] - (blockStart[rank + 1] - blockStart[rank]);
    if (slot < slotStart[rank]) throw this.fault(step, 'writes to its send buffer');
    if ((slot < slotStart[rank + 1] && wanted[slot] !== block) || (content[place] >= 0 && content[place] !== block))
      throw this.fault(step, 'puts a block in the wrong place');
    for (let write = writes.first(place); write >= 0; write = writes.previous.items[write])
      if (writes.overlap(write, schedule.from[segment], schedule.to[segment]) > 0)
        throw this.fault(step, 'writes a place twice');
    content[place] = block;
    this.filled[place] += schedule.to[segment] - schedule.from[segment];
    writes.add(place, step, schedule.from[segment], schedule.to[segment]);
  }
}
