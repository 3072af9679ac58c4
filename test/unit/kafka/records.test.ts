import { zstdCompressSync, zstdDecompressSync, createZstdCompress } from 'node:zlib';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import referenceMurmur from 'kafkajs/src/producer/partitioners/default/murmur2.js';
import Decoder from 'kafkajs/src/protocol/decoder.js';
import referenceCrc from 'kafkajs/src/protocol/recordBatch/crc32C/index.js';
import referenceRecord from 'kafkajs/src/protocol/recordBatch/record/v0/index.js';
import referenceDecode from 'kafkajs/src/protocol/recordBatch/v0/decoder.js';
import reference from 'kafkajs/src/protocol/recordBatch/v0/index.js';
import { Lane } from '../../../agent/kafka/lane.ts';
import { readBatches } from '../../../agent/kafka/records/batch-reader.ts';
import { BatchWriter, encodeHeaders } from '../../../agent/kafka/records/batch-writer.ts';
import { codecByName } from '../../../agent/kafka/records/codecs.ts';
import { crc32c } from '../../../agent/kafka/records/crc32c.ts';
import { partitionFor } from '../../../agent/kafka/records/partitioner.ts';

const runs = { seed: 5, numRuns: 60 };
const TIME = 1_767_323_045_678;
const none = await codecByName('none');

const bytes = (maxLength) => fc.uint8Array({ maxLength, size: 'max' }).map((array) => Buffer.from(array));
/** Lengths on both sides of each step of a varint. */
const padded = fc
  .tuple(bytes(20), fc.constantFrom(0, 0, 0, 0, 50, 8180))
  .map(([some, more]) => Buffer.concat([some, Buffer.alloc(more, 'x')]));
const record = fc.record({
  key: bytes(70),
  value: padded,
  headers: fc.uniqueArray(fc.tuple(fc.stringMatching(/^[a-zé]{1,3}$/), fc.string({ unit: 'binary' })), {
    selector: ([name]) => name,
    maxLength: 2,
  }),
});
const records = fc.array(record, { minLength: 1, maxLength: 80, size: 'max' });

/** kafkajs's own slow encoder. */
async function referenceBatch(list, delays = []) {
  const { buffer } = await reference.RecordBatch({
    ...{ partitionLeaderEpoch: -1, producerId: -1, producerEpoch: -1, firstSequence: -1 },
    ...{ firstTimestamp: TIME, maxTimestamp: TIME, lastOffsetDelta: list.length - 1 },
    records: list.map(({ key, value, headers }, offsetDelta) =>
      referenceRecord({
        key: key.length ? key : null,
        value,
        offsetDelta,
        timestampDelta: delays[offsetDelta],
        headers: Object.fromEntries(headers),
      }),
    ),
  });
  return buffer;
}

async function read(bytes, from = 0, to = Infinity) {
  const found = [];
  for await (const { records } of readBatches({ records: bytes, aborted: [] }, from, to)) {
    while (records?.next())
      found.push({ value: records.value().toString('hex'), headers: records.headers(), time: records.timestamp });
  }
  return found;
}

test("batches are byte for byte those of kafkajs's encoder, while the buffer grows and is used again", async () => {
  const writer = new BatchWriter();
  const property = fc.asyncProperty(fc.array(records, { maxLength: 3 }), async (lists) => {
    writer.reset();
    const batches = lists.map((list) => {
      for (const { key, value, headers } of list) {
        writer.add(key, value, 0, value.length, Infinity, headers.length ? encodeHeaders(headers) : undefined);
      }
      return writer.finish(TIME, none);
    });
    for (const [index, list] of lists.entries()) expect(batches[index].equals(await referenceBatch(list))).toBe(true);
  });
  await fc.assert(property, runs);
});

test("the reader finds any range of what kafkajs's encoder wrote, and passes over a batch that is cut short", async () => {
  const delays = fc.array(fc.integer({ min: -(2 ** 40), max: 2 ** 40 }), { minLength: 80, maxLength: 80 });
  const property = fc.asyncProperty(
    records,
    delays,
    fc.nat(20),
    fc.nat(90),
    fc.nat(61),
    async (list, delays, from, to, cut) => {
      const batch = await referenceBatch(list, delays);
      const expected = list.map(({ value, headers }, index) => ({
        value: value.toString('hex'),
        headers,
        time: TIME + delays[index],
      }));
      expect(await read(Buffer.concat([batch, batch.subarray(0, cut)]), from, to)).toEqual(expected.slice(from, to));
    },
  );
  await fc.assert(property, runs);
});

test('kafkajs takes a damaged batch for good, and the reader refuses it', async () => {
  const batch = await referenceBatch([{ key: Buffer.of(), value: Buffer.from('paid 100'), headers: [] }]);
  batch.write('9', batch.indexOf('100'));
  expect(String((await referenceDecode(new Decoder(batch))).records[0].value)).toBe('paid 900');
  await expect(read(batch)).rejects.toThrow('the batch at offset 0 fails its checksum');
});

test('a lane gives each line once and in order, in batches within the limit, however many tries fail', async () => {
  const lines = fc.array(fc.array(fc.stringMatching(/^[a-z]{0,200}$/, { size: 'max' })));
  const property = fc.asyncProperty(
    lines,
    fc.integer({ min: 1, max: 900 }),
    fc.infiniteStream(fc.boolean()),
    async (lists, limit, acks) => {
      const [lane, writer, found] = [new Lane('logs', 0), new BatchWriter(), []];
      for (const list of lists) lane.push(Buffer.from('key'), Buffer.from(list.map((line) => `${line}\n`).join('')));
      while (!lane.isEmpty) {
        writer.reset();
        lane.fill(writer, limit);
        if (writer.count > 1) expect(writer.size).toBeLessThanOrEqual(limit);
        const batch = writer.finish(TIME, none);
        if (!acks.next().value) continue;
        lane.acknowledge();
        found.push(...(await read(batch)).map(({ value }) => Buffer.from(value, 'hex').toString()));
      }
      expect(found).toEqual(lists.flat());
    },
  );
  await fc.assert(property, runs);
});

test('the checksum and the choice of partition are those of the references', () => {
  expect(crc32c(Buffer.from('123456789'))).toBe(0xe3069283);
  const property = fc.property(
    bytes(300),
    fc.nat(7),
    fc.string({ unit: 'grapheme' }),
    fc.integer({ min: 1, max: 999 }),
    (some, skip, key, count) => {
      expect(crc32c(some.subarray(skip))).toBe(referenceCrc(some.subarray(skip)) >>> 0);
      expect(partitionFor(Buffer.from(key), count)).toBe((referenceMurmur(key) & 0x7fffffff) % count);
    },
  );
  fc.assert(property, runs);
});

const repetitive = fc
  .array(fc.tuple(bytes(400), fc.constantFrom(1, 1, 2, 30, 700)), { minLength: 1 })
  .map((parts) => Buffer.concat(parts.flatMap(([some, times]) => Array(times).fill(some))));

test.each(['gzip', 'snappy', 'lz4', 'zstd'])('%s gives back what it was given', async (name) => {
  const { compress, decompress } = await codecByName(name);
  fc.assert(
    fc.property(repetitive, (plain) => plain.equals(decompress(compress(plain)))),
    { ...runs, numRuns: 30 },
  );
  expect(compress(Buffer.alloc(100_000, 'a log line\n')).length).toBeLessThan(10_000);
});

test('a damaged LZ4 frame gives an error, never memory that was not written', async () => {
  const { compress, decompress } = await codecByName('lz4');
  const frame = compress(Buffer.alloc(500, 'abcd'));
  expect(() => decompress(frame.subarray(0, -8))).toThrow();
  frame.writeUInt16LE(999, frame.indexOf('abcd') + 4);
  expect(() => decompress(frame)).toThrow('out of bounds');
});

test("the zstd for Node 20 agrees with Node's own, also on a frame that does not state its size", async () => {
  const { compress, decompress } = await import('../../../agent/kafka/records/portable-zstd.ts');
  const plain = Buffer.alloc(3_000_000, 'a log line\n');
  const stream = createZstdCompress();
  stream.write(plain.subarray(0, 9));
  expect(zstdDecompressSync(compress(plain)).equals(plain)).toBe(true);
  expect(decompress(zstdCompressSync(plain)).equals(plain)).toBe(true);
  expect(decompress(await buffer(stream.end(plain.subarray(9)))).equals(plain)).toBe(true);
});
