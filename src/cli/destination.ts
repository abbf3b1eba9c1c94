import { dirname } from 'node:path';
import { isFolder } from '../input/source.js';
import { InputError } from '../support/errors.js';

/** Refuses a place for a result before the work is done. */
export function checkDestination(file: string): void {
  if (file === '' || isFolder(file)) throw new InputError('cannot write: this is no name for a file', { file });
  if (!isFolder(dirname(file))) throw new InputError('cannot write: there is no such folder', { file });
}
