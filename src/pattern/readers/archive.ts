import { allowanceOf, expandsTooFar } from '../../input/gzip.js';
import { type Source, unpack } from '../../input/source.js';
import { InputError } from '../../support/errors.js';

/** The files in a tar archive, or the file itself if it is none. All are decompressed. */
export async function openArchive(source: Source): Promise<Source[]> {
  const stored = unpack(source);
  if (stored.toString('latin1', 257, 262) !== 'ustar') return [{ name: source.name, stored }];
  // Gzipped members share what the archive as a whole may expand to.
  let room = allowanceOf(source.stored.length);
  return (await membersOf(stored, source.name)).map((member) => {
    const unpacked = unpack(member);
    room -= unpacked.length;
    if (room < 0) throw expandsTooFar(source.name);
    return { name: member.name, stored: unpacked };
  });
}

async function membersOf(archive: Buffer, file: string): Promise<Source[]> {
  const { parseTar } = await import('nanotar');
  try {
    // nanotar reads from the start of the underlying memory, so it needs a copy.
    return parseTar(new Uint8Array(archive))
      .filter(({ type, name }) => type === 'file' && !/(^|\/)\._/.test(name))
      .map(({ name, data = new Uint8Array() }) => ({
        name: `${file}/${name}`,
        stored: Buffer.from(data.buffer, data.byteOffset, data.length),
      }));
  } catch {
    throw new InputError('the archive is cut short or damaged', { file });
  }
}
