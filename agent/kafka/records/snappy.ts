import snappy from 'snappyjs';

/** Java's framing: this mark and two versions, then blocks that each follow their length. */
const MARK = Buffer.from('\x82SNAPPY\0', 'latin1');
const FIRST_BLOCK = MARK.length + 8;

/** Writes one bare block, as librdkafka does. Every client reads both forms. */
export function compress(bytes: Buffer): Buffer {
  return snappy.compress(bytes);
}

export function decompress(bytes: Buffer): Buffer {
  if (!bytes.subarray(0, MARK.length).equals(MARK)) return snappy.uncompress(bytes);
  const blocks = [];
  for (let start = FIRST_BLOCK, end; start < bytes.length; start = end) {
    end = start + 4 + bytes.readUInt32BE(start);
    blocks.push(snappy.uncompress(bytes.subarray(start + 4, end)));
  }
  return Buffer.concat(blocks);
}
