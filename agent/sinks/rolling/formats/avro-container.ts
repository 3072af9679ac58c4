import { promisify } from 'node:util';
import { crc32, deflateRaw, inflateRaw } from 'node:zlib';
import avro from 'avsc';
import snappy from 'snappyjs';

export const MAGIC = Buffer.from('Obj\x01', 'latin1');
export const SYNC_BYTES = 16;
const sync = { type: 'fixed', name: 'Sync', size: SYNC_BYTES } as const;

export interface ContainerHeader {
  magic: Buffer;
  meta: Record<string, Buffer | undefined>;
  sync: Buffer;
}

export const HEADER = avro.Type.forSchema({
  type: 'record',
  name: 'Header',
  fields: [
    { name: 'magic', type: { type: 'fixed', name: 'Magic', size: MAGIC.length } },
    { name: 'meta', type: { type: 'map', values: 'bytes' } },
    { name: 'sync', type: sync },
  ],
});

export interface ContainerBlock {
  count: number;
  data: Buffer;
  sync: Buffer;
}

export const BLOCK = avro.Type.forSchema({
  type: 'record',
  name: 'Block',
  fields: [
    { name: 'count', type: 'long' },
    { name: 'data', type: 'bytes' },
    { name: 'sync', type: sync },
  ],
});

type Transform = (data: Buffer) => Buffer | Promise<Buffer>;

/** Avro's codecs by their names in a file's header. */
export const CODECS: Record<'null' | 'deflate' | 'snappy', { compress: Transform; decompress: Transform }> = {
  null: { compress: (data) => data, decompress: (data) => data },
  deflate: { compress: promisify(deflateRaw), decompress: promisify(inflateRaw) },
  snappy: {
    compress(data) {
      const checksum = Buffer.alloc(4);
      checksum.writeUInt32BE(crc32(data));
      return Buffer.concat([snappy.compress(data), checksum]);
    },
    decompress(block) {
      const data = snappy.uncompress(block.subarray(0, -4));
      if (crc32(data) !== block.readUInt32BE(block.length - 4)) throw new Error('a block has a wrong checksum');
      return data;
    },
  },
};
