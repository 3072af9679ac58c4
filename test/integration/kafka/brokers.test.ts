import { openKafkaChannel } from '../../../agent/channels/kafka.ts';
import { batchOf } from '../../../agent/event/batch.ts';
import { isRequest, kafkaProxy, PRODUCE } from '../../support/kafka-proxy.ts';
import {
  collect,
  connected,
  createTopic,
  events,
  kafkaConfig,
  kafkaContext,
  memorySink,
  messages,
  plainClient,
  readAll,
  send,
  withAdmin,
} from '../../support/kafka.ts';
import { javaServer, useServers } from '../../support/servers.ts';
import { until } from '../../support/until.ts';

const servers = useServers('kafka-cluster');
afterAll(() => javaServer('kill', 'kafka-cluster'));

const streams = (count, first) =>
  Object.fromEntries([...'abcdefgh'].map((stream) => [stream, events(count, { stream }, first)]));
const firstOfEach = (list) => [...new Map(list.map((event) => [event.event.id, event])).values()];
const byStream = (list) => ({ ...Object.groupBy(firstOfEach(list), ({ message }) => message[0]) });

test('when one of three brokers drops a request, kafkajs loses a record and reports success; the channel does not', async () => {
  const proxy = await kafkaProxy(servers['kafka-cluster']);
  const [theirs, ours] = await Promise.all([0, 1].map(() => createTopic(kafkaConfig(proxy.brokers), 3, {}, 3)));
  const cutOnce = (clientId) => {
    let cuts = 0;
    proxy.onRequest = (chunk) => (isRequest(chunk, PRODUCE, clientId) && cuts++ === 0 ? 'cut' : undefined);
  };

  // It takes the other two brokers to have answered before the retry, so a slow machine may need another go.
  let go = 0;
  await until(
    async () => {
      cutOnce('kafkajs');
      const values = ['a', 'b', 'c', 'd'].map((letter) => letter + go++);
      const records = values.map((value) => ({ value }));
      await connected(plainClient(theirs).producer(), (producer) =>
        producer.send({ topic: theirs.topic, messages: records }),
      );
      const stored = messages(await readAll(theirs));
      return values.some((value) => !stored.includes(value));
    },
    { timeout: 90_000 },
  );

  cutOnce('millrace');
  await send(ours, streams(4));
  expect(byStream(await readAll(ours))).toEqual(streams(4));
});

test('producer and collector follow partitions that all move to a broker that has already answered', async () => {
  const config = await createTopic(kafkaConfig(servers['kafka-cluster']), 3, { 'min.insync.replicas': 1 });
  const sink = memorySink();
  const collector = collect(config, { sink });
  const channel = openKafkaChannel(kafkaContext(), config);
  const put = (first) => channel.put(Object.entries(streams(50, first)).map(([key, list]) => batchOf(key, list)));
  await put(0);
  await until(() => sink.written >= 400);

  await withAdmin(config, async (admin) => {
    const partitionAssignment = [0, 1, 2].map((partition) => ({ partition, replicas: [1] }));
    await admin.alterPartitionReassignments({
      topics: [{ topic: config.topic, partitionAssignment }],
      timeout: 30_000,
    });
    await until(async () => {
      const { topics } = await admin.fetchTopicMetadata({ topics: [config.topic] });
      return topics[0].partitions.every(({ leader }) => leader === 1);
    });
  });
  await put(50);
  await channel.close();
  await until(() => firstOfEach(sink.stored).length === 800);
  await collector.stop();
  expect(byStream(sink.stored)).toEqual(streams(100));
});
