import type { KafkaConfig } from '../../crds/schema/kafka.ts';
import { Producer } from '../kafka/producer.ts';
import { readRecords } from '../kafka/read-topic.ts';
import type { Context } from '../runtime/context.ts';
import { joinLines, type Place } from './place.ts';

/** No sink's name has a dot, so this is no sink's group. */
const BOOKMARK = 'dead-letters.replay';

/** Letters are taken by moving a consumer group's offsets past them. One that is too large goes to `lastResort`. */
export function topicPlace(context: Context, kafka: KafkaConfig, topic: string, lastResort: Place): Place {
  const createTopic = kafka.createTopic && {
    ...kafka.createTopic,
    partitions: 1,
    config: { ...kafka.createTopic.config, 'cleanup.policy': 'delete', 'retention.ms': '-1', 'retention.bytes': '-1' },
  };
  // A letter is larger than its event, which may only just have fitted. The broker's limit counts compressed bytes.
  const config: KafkaConfig = { ...kafka, topic, createTopic, compression: 'gzip' };
  const refused: Buffer[] = [];
  const producer = new Producer(context, config, {
    shrink(line) {
      refused.push(Buffer.from(line));
      return Buffer.alloc(0);
    },
  });
  return {
    name: `topic ${topic}`,
    keepsTaken: true,
    async append(lines) {
      await producer.send([{ topic, key: context.pipeline.name, lines: joinLines(lines) }]);
      if (refused.length === 0) return;
      await lastResort.append(refused.splice(0));
      context.log.warn(`dead letters too large for topic ${topic} are in ${lastResort.name}; raise max.message.bytes`);
    },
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
