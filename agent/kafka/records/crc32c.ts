const POLYNOMIAL = 0x82f63b78;

/** Row `n` of 256 entries holds the checksum of each byte followed by `n` zero bytes. */
const TABLE = new Int32Array(8 * 256);
for (let index = 0; index < TABLE.length; index++) {
  let crc = index < 256 ? index : (TABLE[index - 256] ?? 0);
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ POLYNOMIAL : crc >>> 1;
  TABLE[index] = crc;
}

/** The checksum of record batches, eight bytes at a step. */
export function crc32c(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const table = TABLE;
  const { length } = bytes;
  let crc = -1;
  let at = 0;
  for (; at + 8 <= length; at += 8) {
    const low = crc ^ view.getInt32(at, true);
    const high = view.getInt32(at + 4, true);
    crc =
      (table[0x300 + (high & 0xff)] ?? 0) ^
      (table[0x200 + ((high >>> 8) & 0xff)] ?? 0) ^
      (table[0x100 + ((high >>> 16) & 0xff)] ?? 0) ^
      (table[high >>> 24] ?? 0) ^
      ((table[0x700 + (low & 0xff)] ?? 0) ^ (table[0x600 + ((low >>> 8) & 0xff)] ?? 0)) ^
      ((table[0x500 + ((low >>> 16) & 0xff)] ?? 0) ^ (table[0x400 + (low >>> 24)] ?? 0));
  }
  for (; at < length; at++) crc = (table[(crc ^ view.getUint8(at)) & 0xff] ?? 0) ^ (crc >>> 8);
  return ~crc >>> 0;
}
