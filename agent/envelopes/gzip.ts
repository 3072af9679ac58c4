import { createGunzip, type Gunzip } from 'node:zlib';

type Chunks = Iterable<Buffer> | AsyncIterable<Buffer>;

/** Unpacks gzip. From an archive that was cut short it gives all the text there is, and then throws. */
export async function* gunzipped(packed: Chunks): AsyncGenerator<Buffer, undefined> {
  const gunzip = createGunzip({ chunkSize: 64 * 1024 });
  pour(packed, gunzip).catch((error: unknown) => gunzip.destroy(error as Error));
  try {
    yield* gunzip as AsyncIterable<Buffer>;
  } catch (error) {
    // A stream's iterator throws at once, and leaves behind what was already unpacked.
    for (let rest; (rest = gunzip.read() as Buffer | null);) yield rest;
    throw error;
  }
}

/** Unlike `pipe`, it ends only after the last write is done. Else zlib drops that write's text along with its error. */
async function pour(packed: Chunks, gunzip: Gunzip): Promise<void> {
  for await (const chunk of packed) {
    await new Promise((done) => gunzip.write(chunk, done));
    if (gunzip.destroyed) return;
  }
  gunzip.end();
}
