import { constants, gunzipSync } from 'node:zlib';
import { InputError, reasonOf } from '../support/errors.js';
import { limits } from './limits.js';

/** Dumps and traffic shrink 4 to 30 times, and a bomb about 1000 times. */
const HIGHEST_RATIO = 200;
const ALWAYS_ALLOWED = 2 ** 25;
const FIRST_PROBE = Math.floor(ALWAYS_ALLOWED / HIGHEST_RATIO);
const LAST_PROBE = 2 ** 23;
const SMALLEST_CHUNK = 2 ** 20;

export function isGzip(bytes: Buffer): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** All members of a gzip file. Throws zlib's own errors, and an `InputError` for one that expands too far. */
export function inflate(packed: Buffer, file: string): Buffer {
  try {
    // Growing starts of the file are tried first, so that a bomb is found before it has filled the memory.
    for (let length = FIRST_PROBE; length < Math.min(LAST_PROBE, packed.length / 2); length *= 2) {
      const options = { chunkSize: SMALLEST_CHUNK, finishFlush: constants.Z_SYNC_FLUSH };
      gunzipSync(packed.subarray(0, length), { ...options, maxOutputLength: allowanceOf(length) });
    }
    const maxOutputLength = allowanceOf(packed.length);
    // The last four bytes state the size, and one chunk of that size saves joining many. They may be false.
    const stated = packed.length < 4 ? 0 : packed.readUInt32LE(packed.length - 4);
    const chunkSize = stated < maxOutputLength ? Math.max(2 ** 14, stated + 1) : SMALLEST_CHUNK;
    return gunzipSync(packed, { maxOutputLength, chunkSize });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE' ? expandsTooFar(file) : error;
  }
}

export function gunzip(packed: Buffer, file: string): Buffer {
  try {
    const bytes = inflate(packed, file);
    // Each layer would multiply what the one around it was allowed.
    if (isGzip(bytes)) throw new InputError('it is gzipped twice', { file, hint: 'Run gunzip on it once.' });
    return bytes;
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`cannot decompress: ${reasonOf(error)}`, { file, hint: 'Copy the file again.' });
  }
}

/** How many bytes may come out of so many packed ones. */
export function allowanceOf(packedBytes: number): number {
  return Math.min(limits.bytes, Math.max(ALWAYS_ALLOWED, HIGHEST_RATIO * packedBytes));
}

export function expandsTooFar(file: string): InputError {
  return new InputError(`it decompresses to more than the limit of ${HIGHEST_RATIO} times its size, or of 2 GiB`, {
    file,
    hint: 'If you trust the file and it is below 2 GiB, give it decompressed.',
  });
}
