import type { Fetched } from '../wire/fetch.ts';
import { codecById } from './codecs.ts';
import { crc32c } from './crc32c.ts';
import { At, Attribute, MAGIC } from './layout.ts';
import { RecordCursor } from './record-cursor.ts';

export interface ReadBatch {
  /** Left out for a transaction's marker, and for what an aborted one wrote. */
  readonly records?: RecordCursor;
  /** Follows the batch, even where compaction has removed its last records. */
  readonly nextOffset: number;
}

/** A batch that cannot be read. Fetching it again helps if it was damaged on the way. */
export class UnreadableBatch extends Error {}

/** The committed records with offsets in `[from..to)`, decompressed one batch at a time. */
export async function* readBatches(
  { records: bytes, aborted }: Pick<Fetched, 'records' | 'aborted'>,
  from: number,
  to = Infinity,
): AsyncGenerator<ReadBatch> {
  let unended = aborted;
  for (let start = 0, end; start + At.crc <= bytes.length; start = end) {
    end = start + At.leaderEpoch + bytes.readUInt32BE(start + At.length);
    if (end > bytes.length) return;
    const batch = bytes.subarray(start, end);
    const baseOffset = Number(batch.readBigInt64BE(At.baseOffset));
    if (baseOffset >= to) {
      yield { nextOffset: to };
      return;
    }
    check(batch, baseOffset);

    const attributes = batch.readInt16BE(At.attributes);
    const nextOffset = Math.min(to, baseOffset + batch.readInt32BE(At.lastOffsetDelta) + 1);
    const producerId = attributes & Attribute.transactional ? batch.readBigInt64BE(At.producerId) : undefined;
    const isOwn = (abort: (typeof aborted)[number]): boolean =>
      abort.producerId === producerId && abort.firstOffset < nextOffset;
    const isMarker = (attributes & Attribute.control) !== 0;
    if (isMarker && isAbortMarker(batch)) unended = unended.filter((abort) => !isOwn(abort));
    if (nextOffset <= from) continue;
    if (isMarker || unended.some(isOwn) || batch.length === At.records) yield { nextOffset };
    else yield { nextOffset, records: new RecordCursor(batch, await bodyOf(batch, baseOffset), from, to) };
  }
}

function check(batch: Buffer, offset: number): void {
  if (batch[At.magic] !== MAGIC) throw new UnreadableBatch(`offset ${offset} is in a format from before Kafka 0.11`);
  if (batch.length < At.records || batch.readUInt32BE(At.crc) !== crc32c(batch.subarray(At.attributes))) {
    throw new UnreadableBatch(`the batch at offset ${offset} fails its checksum`);
  }
}

/** A marker's one record has a key of two int16 after its time, offset and key length: a version, and 0 for an abort. */
function isAbortMarker(batch: Buffer): boolean {
  let at = At.records + 2;
  while ((batch[at] ?? 0) > 0x7f) at++;
  return at + 7 <= batch.length && batch.readInt16BE(at + 5) === 0;
}

async function bodyOf(batch: Buffer, offset: number): Promise<Buffer> {
  try {
    const codec = await codecById(batch.readInt16BE(At.attributes) & Attribute.codec);
    return codec.decompress(batch.subarray(At.records));
  } catch (cause) {
    throw new UnreadableBatch(`cannot decompress the batch at offset ${offset}`, { cause });
  }
}
