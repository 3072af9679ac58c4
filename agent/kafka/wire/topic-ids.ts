import Decoder from 'kafkajs/src/protocol/decoder.js';
import Encoder from 'kafkajs/src/protocol/encoder.js';
import type { Connection } from './connection.ts';

/** The first version with topic ids, which kafkajs does not have. */
const METADATA = { key: 3, version: 10 };
const NO_ID = Buffer.alloc(16);

/** The id that tells each topic from an earlier one of its name. Brokers before Kafka 2.8 give none. */
export async function topicIds(connection: Connection, topics: readonly string[]): Promise<Map<string, string>> {
  const ids = new Map<string, string>();
  if (topics.length === 0 || !(await connection.supports(METADATA))) return ids;
  // Zeros stand for no tagged fields, and for three options that are off.
  const request = new Encoder().writeInt8(0).writeUVarInt(topics.length + 1);
  for (const topic of topics) request.writeBuffer(NO_ID).writeUVarIntString(topic).writeInt8(0);
  const reply = new Decoder(await connection.sendBytes(METADATA, [request.writeInt32(0).buffer]));

  const skipTags = (): void => {
    for (let tags = reply.readUVarInt(); tags > 0; tags--) {
      reply.readUVarInt();
      reply.forward(reply.readUVarInt());
    }
  };
  const skipCompact = (itemSize: number): void => {
    reply.forward(Math.max(0, reply.readUVarInt() - 1) * itemSize);
  };
  const each = (read: () => void): void => {
    for (let left = reply.readUVarInt() - 1; left > 0; left--) {
      read();
      skipTags();
    }
  };
  skipTags();
  reply.forward(4); // Throttle time.
  each(() => {
    reply.forward(4); // A broker's id, host, port and rack.
    skipCompact(1);
    reply.forward(4);
    skipCompact(1);
  });
  skipCompact(1); // The cluster's id, and its controller's.
  reply.forward(4);
  each(() => {
    reply.forward(2);
    const [topic, id] = [reply.readUVarIntString(), reply.readBytes(NO_ID.length)];
    if (id && !id.equals(NO_ID)) ids.set(topic, id.toString('base64url'));
    reply.forward(1);
    each(() => {
      reply.forward(14); // A partition's error, number, leader and epoch, then three lists of replicas.
      for (let lists = 0; lists < 3; lists++) skipCompact(4);
    });
    reply.forward(4); // What the user may do.
  });
  return ids;
}
