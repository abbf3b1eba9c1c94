import { tally } from '../../support/arrays.js';
import type { Switch } from '../fabric.js';

/** Slurm refuses more than 64 characters, and this leaves room for a GUID and a suffix. */
const LONGEST_STEM = 36;
const LONGEST_NAME = 64;

/** Hands out switch names that are unique and safe in a hostlist. A name that is both already is kept. */
export class SlurmNames {
  readonly ofSwitch: string[];
  private readonly taken = new Set<string>();

  constructor(switches: Switch[]) {
    const stems = switches.map(({ name }) =>
      name
        .replace(/[^\w.-]+/g, '_')
        .replace(/^[.-]|^$/, '_')
        .slice(0, LONGEST_NAME),
    );
    const uses = tally(stems);
    // Unmanaged switches all describe themselves alike, and only the GUID is the same in the next dump.
    this.ofSwitch = switches.map(({ guid }, index) =>
      this.take(
        guid && uses.get(stems[index]) !== 1 ? `${stems[index].slice(0, LONGEST_STEM)}_${guid.slice(2)}` : stems[index],
      ),
    );
  }

  take(wanted: string): string {
    let name = wanted;
    for (let number = 2; this.taken.has(name) || name.length > LONGEST_NAME; number++) {
      name = `${wanted.slice(0, LONGEST_STEM)}_${number}`;
    }
    this.taken.add(name);
    return name;
  }
}
