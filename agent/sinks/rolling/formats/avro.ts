import { randomBytes } from 'node:crypto';
import { filled } from '../blocks.ts';
import { BLOCK, CODECS, HEADER, MAGIC, SYNC_BYTES } from './avro-container.ts';
import { AVRO_SCHEMA, rowOf, typeOf } from './avro-record.ts';
import type { Format } from './format.ts';

/** An Avro object container file. Each commit adds whole blocks. */
export function avroFormat(codec: keyof typeof CODECS): Format {
  const type = typeOf(AVRO_SCHEMA);
  const sync = randomBytes(SYNC_BYTES);
  const meta = { 'avro.schema': Buffer.from(AVRO_SCHEMA), 'avro.codec': Buffer.from(codec) };
  const scratch = Buffer.allocUnsafeSlow(64 * 1024);
  return {
    extension: 'avro',
    isCompressed: codec !== 'null',
    header: [HEADER.toBuffer({ magic: MAGIC, meta, sync })],
    add(blocks, event) {
      const row = rowOf(event.json());
      const length = type.encode(row, scratch);
      const bytes = length < 0 ? type.toBuffer(row) : scratch;
      blocks.add(bytes, 0, length < 0 ? bytes.length : length);
    },
    async frame(blocks) {
      const framed: Buffer[] = [];
      for (const block of blocks) {
        framed.push(BLOCK.toBuffer({ count: block.count, data: await CODECS[codec].compress(filled(block)), sync }));
      }
      return framed;
    },
  };
}
