import { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';

/** Unpacks gzip. From a damaged archive it gives all the text before the damage, and then throws. */
export async function* gunzipped(packed: Iterable<Buffer> | AsyncIterable<Buffer>): AsyncGenerator<Buffer, undefined> {
  const gunzip = createGunzip({ chunkSize: 64 * 1024 });
  const input = Readable.from(packed, { objectMode: false });
  input.on('error', (error) => gunzip.destroy(error)).pipe(gunzip);
  try {
    yield* gunzip as AsyncIterable<Buffer>;
  } catch (error) {
    // A stream's iterator throws at once, and leaves behind what was already unpacked.
    for (let rest; (rest = gunzip.read() as Buffer | null);) yield rest;
    throw error;
  } finally {
    input.destroy();
  }
}
