import Decoder from 'kafkajs/src/protocol/decoder.js';
import { PRODUCE } from './apis.ts';
import type { Connection } from './connection.ts';
import { byTopic, nameOf, type TopicPartition } from './partition.ts';

const NULL = -1;
const ACKS_ALL = -1;

/**
 * Writes one record batch to each of some partitions that the broker leads, and gives each one's error code.
 * `timeout` is how long the broker may wait for its followers.
 */
export async function produce(
  connection: Connection,
  batches: readonly (TopicPartition & { records: Buffer })[],
  timeout: number,
): Promise<number[]> {
  const head = Buffer.allocUnsafe(12);
  head.writeInt16BE(NULL);
  head.writeInt16BE(ACKS_ALL, 2);
  head.writeInt32BE(timeout, 4);
  const topics = byTopic(batches);
  head.writeInt32BE(topics.length, 8);

  const body: Buffer[] = [head];
  for (const { topic, partitions } of topics) {
    const name = Buffer.allocUnsafe(2 + topic.length);
    name.writeInt16BE(name.write(topic, 2, 'latin1'));
    body.push(name, int32(partitions.length));
    for (const { partition, records } of partitions) body.push(int32(partition), int32(records.length), records);
  }

  const reply = new Decoder(await connection.sendBytes(PRODUCE, body));
  const codes = new Map<string, number>();
  reply.readArray(() => {
    const topic = reply.readString();
    reply.readArray(() => {
      codes.set(nameOf({ topic, partition: reply.readInt32() }), reply.readInt16());
      reply.forward(3 * 8);
    });
  });
  return batches.map((batch) => codes.get(nameOf(batch)) ?? NULL);
}

function int32(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeInt32BE(value);
  return bytes;
}
