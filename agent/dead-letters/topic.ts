import type { KafkaConfig } from '../../crds/schema/kafka.ts';
import { Producer } from '../kafka/producer.ts';
import { readRecords } from '../kafka/read-topic.ts';
import type { Context } from '../runtime/context.ts';
import { joinLines, type Place } from './place.ts';

/** No sink's name has a dot, so this is no sink's group. */
const BOOKMARK = 'dead-letters.replay';

/** Letters are taken by moving a consumer group's offsets past them. */
export function topicPlace(context: Context, kafka: KafkaConfig, topic: string): Place {
  const createTopic = kafka.createTopic && {
    ...kafka.createTopic,
    partitions: 1,
    config: { ...kafka.createTopic.config, 'cleanup.policy': 'delete', 'retention.ms': '-1', 'retention.bytes': '-1' },
  };
  // A letter is larger than its event, which may only just have fitted. The broker's limit counts compressed bytes.
  const config: KafkaConfig = { ...kafka, topic, createTopic, compression: 'gzip' };
  const producer = new Producer(context, config);
  return {
    name: `topic ${topic}`,
    keepsTaken: true,
    append: (lines) => producer.send([{ topic, key: context.pipeline.name, lines: joinLines(lines) }]),
    async *read(take) {
      for await (const { records } of readRecords(context, config, { bookmark: BOOKMARK, peek: !take })) {
        const lines: Buffer[] = [];
        while (records.next()) if (!records.isTombstone) lines.push(Buffer.from(records.value()));
        yield lines;
      }
    },
    close() {
      producer.close();
      return Promise.resolve();
    },
  };
}
