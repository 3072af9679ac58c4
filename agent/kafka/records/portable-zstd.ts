// For Node before 22.15, whose zlib has no zstd. The compressor's own way back has to guess the size of a frame that
// does not state it, and the Java producer's never do.
import { Zstd } from '@hpcc-js/wasm-zstd';
import { decompress as unzstd } from 'fzstd';

const zstd = await Zstd.load();

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export function compress(bytes: Buffer): Buffer {
  return asBuffer(zstd.compress(bytes));
}

export function decompress(bytes: Buffer): Buffer {
  return asBuffer(unzstd(bytes));
}
