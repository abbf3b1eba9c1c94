import { createReadStream } from 'node:fs';

/** Longer strings may be missed. MVAPICH's tree of algorithms has 43 KB. */
const MOST_BYTES = 2 ** 18;

/** The C strings of a binary that hold any of these texts. A text that begins with a zero byte must begin the string. */
export async function stringsWith(path: string, texts: string[]): Promise<string[]> {
  const found = new Set<string>();
  let tail = Buffer.alloc(0);
  try {
    for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 22 }) as AsyncIterable<Buffer>) {
      const bytes = Buffer.concat([tail, chunk]);
      for (const text of texts) {
        for (let at = bytes.indexOf(text); at >= 0; ) {
          const start = bytes.lastIndexOf(0, at) + 1;
          const end = bytes.indexOf(0, at + 1);
          if (end < 0) break;
          if (start > 0) found.add(bytes.toString('latin1', start, end));
          at = bytes.indexOf(text, end);
        }
      }
      tail = bytes.subarray(-MOST_BYTES);
    }
  } catch {
    // A program may be executable without being readable.
  }
  return [...found];
}
