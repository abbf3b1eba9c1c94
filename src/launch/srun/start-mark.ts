import { lstatSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { StorageError } from '../../support/atomic-write.js';
import { packagePath } from '../../support/package-path.js';
import { makeScratchFolder } from '../../support/scratch.js';

/** Tells whether an srun came as far as starting tasks. It is on srun's own host, so no shared file system can lag. */
export interface StartMark {
  /** For srun's command line. */
  option: string;
  hasStarted(): boolean;
}

/** `prolog` is the one that srun would run without us, and still does. Gives nothing where no file can be made. */
export function makeStartMark(prolog?: string): StartMark | undefined {
  try {
    const folder = makeScratchFolder((made) => {
      symlinkSync(packagePath('libexec/srun-prolog'), join(made, 'prolog'));
      if (prolog) symlinkSync(prolog, join(made, 'theirs'));
    });
    const link = join(folder, 'prolog');
    return { option: `--prolog=${link}`, hasStarted: () => !lstatSync(link, { throwIfNoEntry: false }) };
  } catch (error) {
    if (error instanceof StorageError) return undefined;
    throw error;
  }
}
