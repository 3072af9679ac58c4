import type avro from 'avsc';
import { batchOf, type EventBatch } from '../../../event/batch.ts';
import { BLOCK, CODECS, HEADER, MAGIC, type ContainerBlock, type ContainerHeader } from './avro-container.ts';
import { eventOf, typeOf } from './avro-record.ts';

/** No block that Millrace writes comes near this, so a length beyond it is damage and not worth the memory. */
const LARGEST_BLOCK = 256 * 2 ** 20;

/** The offset is negative when the bytes end too soon. */
const decode = (type: avro.Type, bytes: Buffer, at: number): { value: unknown; offset: number } =>
  type.decode(bytes, at);

/** Reads a container file block by block. Throws where it is cut or damaged, after all that came before. */
export async function* readAvro(chunks: AsyncIterable<Buffer>): AsyncGenerator<EventBatch> {
  let held: Buffer = Buffer.alloc(0);
  const next = (type: avro.Type): unknown => {
    const { value, offset } = decode(type, held, 0);
    if (offset >= 0) held = held.subarray(offset);
    return value;
  };
  let header: ContainerHeader | undefined;
  let type: avro.Type | undefined;
  for await (const chunk of chunks) {
    held = Buffer.concat([held, chunk]);
    if (held.length > LARGEST_BLOCK) throw new Error('an Avro block is too long');
    header ??= next(HEADER) as ContainerHeader | undefined;
    if (!header) continue;
    const codec = String(header.meta['avro.codec'] ?? 'null');
    if (!header.magic.equals(MAGIC) || !Object.hasOwn(CODECS, codec)) throw new Error('it has no valid Avro header');
    type ??= typeOf(String(header.meta['avro.schema']));
    for (let block; (block = next(BLOCK) as ContainerBlock | undefined);) {
      if (!block.sync.equals(header.sync)) throw new Error('an Avro block has a wrong sync marker');
      yield eventsOf(type, await CODECS[codec as keyof typeof CODECS].decompress(block.data), block.count);
    }
  }
  if (!header || held.length > 0) throw new Error('it ends inside an Avro block');
}

function eventsOf(type: avro.Type, data: Buffer, count: number): EventBatch {
  const events: object[] = [];
  for (let at = 0; events.length < count;) {
    const { value, offset } = decode(type, data, at);
    if (offset < 0) throw new Error('an Avro block ends inside a record');
    events.push(eventOf(value as Record<string, unknown>));
    at = offset;
  }
  return batchOf('', events);
}
