// LZ4 frames. The packages on offer are native, or write blocks whose last match starts too late for the format.

const MAGIC = 0x184d2204;
/** The magic number, flags for independent blocks of 64 KiB and no checksums, and the hash of those flags. */
const HEADER = Buffer.of(0x04, 0x22, 0x4d, 0x18, 0x60, 0x40, 0x82);
const Flag = { dictionary: 0x01, contentSize: 0x08, blockChecksums: 0x10 } as const;
const BLOCK_SIZE = 2 ** 16;
const STORED = 2 ** 31;
const LEAST_MATCH = 4;
/** A block ends with this many literals, and its last match starts at least `LAST_MATCH` before its end. */
const LAST_LITERALS = 5;
const LAST_MATCH = 12;
const HASH_BITS = 13;

/** Where each hash of four bytes was last seen, from the start of the block. */
const seen = new Uint16Array(2 ** HASH_BITS);

export function compress(bytes: Buffer): Buffer {
  const frame = Buffer.allocUnsafe(bytes.length + (bytes.length >> 7) + 64);
  let at = HEADER.copy(frame);
  for (let start = 0; start < bytes.length; start += BLOCK_SIZE) {
    const block = bytes.subarray(start, start + BLOCK_SIZE);
    const size = compressBlock(block, frame, at + 4) - (at + 4);
    at = frame.writeUInt32LE(size < block.length ? size : STORED + block.length, at);
    at += size < block.length ? size : block.copy(frame, at);
  }
  return frame.subarray(0, frame.writeUInt32LE(0, at));
}

export function decompress(frame: Buffer): Buffer {
  if (frame.readUInt32LE() !== MAGIC) throw new Error('it is no LZ4 frame');
  const flags = frame.readUInt8(4);
  const blockSize = 2 ** (8 + 2 * ((frame.readUInt8(5) >> 4) & 7));
  let at = HEADER.length + (flags & Flag.contentSize ? 8 : 0) + (flags & Flag.dictionary ? 4 : 0);
  let out = Buffer.allocUnsafe(frame.length * 4 + blockSize);
  let length = 0;
  for (let word; (word = frame.readUInt32LE(at)) !== 0;) {
    const block = frame.subarray(at + 4, (at += 4 + (word % STORED)));
    if (flags & Flag.blockChecksums) at += 4;
    if (length + blockSize > out.length) out = Buffer.concat([out], out.length * 2);
    length = word >= STORED ? length + block.copy(out, length) : decompressBlock(block, out, length);
  }
  return out.subarray(0, length);
}

function compressBlock(block: Buffer, out: Buffer, from: number): number {
  const words = new DataView(block.buffer, block.byteOffset, block.length);
  const limit = block.length - LAST_LITERALS;
  let written = from;
  let anchor = 0;
  seen.fill(0);
  for (let at = 1, misses = 0; at <= block.length - LAST_MATCH;) {
    const word = words.getInt32(at, true);
    const hash = Math.imul(word, 0x9e3779b1) >>> (32 - HASH_BITS);
    const distance = at - (seen[hash] ?? 0);
    seen[hash] = at;
    if (words.getInt32(at - distance, true) !== word) {
      at += 1 + (misses++ >> 6);
      continue;
    }
    let end = at + LEAST_MATCH;
    while (end + 4 <= limit && words.getInt32(end, true) === words.getInt32(end - distance, true)) end += 4;
    while (end < limit && block[end] === block[end - distance]) end++;
    written = writeLiterals(block, anchor, at, end - at - LEAST_MATCH, out, written);
    out[written++] = distance;
    out[written++] = distance >> 8;
    written = writeExcess(end - at - LEAST_MATCH, out, written);
    at = anchor = end;
    misses = 0;
  }
  return writeLiterals(block, anchor, block.length, 0, out, written);
}

/** Writes a sequence's token, which holds four bits of each length, and its literals. */
function writeLiterals(block: Buffer, start: number, end: number, match: number, out: Buffer, from: number): number {
  out[from] = (Math.min(15, end - start) << 4) | Math.min(15, match);
  let written = writeExcess(end - start, out, from + 1);
  for (let at = start; at < end; at++) out[written++] = block[at] ?? 0;
  return written;
}

function writeExcess(length: number, out: Buffer, from: number): number {
  let written = from;
  for (let rest = length - 15; rest >= 0; rest -= 255) out[written++] = Math.min(255, rest);
  return written;
}

function decompressBlock(block: Buffer, out: Buffer, from: number): number {
  let written = from;
  let at = 0;
  const lengthOf = (bits: number): number => {
    let length = bits;
    for (let more = bits === 15 ? 255 : 0; more === 255; length += more) more = block[at++] ?? 0;
    return length;
  };
  for (;;) {
    const token = block[at++] ?? 0;
    const literals = lengthOf(token >> 4);
    if (at + literals > block.length || written + literals > out.length) throw new Error('an LZ4 block is cut short');
    for (const end = at + literals; at < end;) out[written++] = block[at++] ?? 0;
    if (at === block.length) return written;

    const distance = (block[at++] ?? 0) | ((block[at++] ?? 0) << 8);
    const end = written + LEAST_MATCH + lengthOf(token & 15);
    if (distance === 0 || distance > written || end > out.length) throw new Error('an LZ4 match is out of bounds');
    if (end - written > 32 && distance >= end - written) out.copyWithin(written, written - distance, end - distance);
    else for (; written < end; written++) out[written] = out[written - distance] ?? 0;
    written = end;
  }
}
