import { createHook } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { openKafkaChannel } from '../../../agent/channels/kafka.ts';
import { batchOf } from '../../../agent/event/batch.ts';
import { checkKafka } from '../../../agent/kafka/check.ts';
import { readEvents } from '../../../agent/kafka/read-topic.ts';
import { jsonLines } from '../../support/command.ts';
import { metric } from '../../support/context.ts';
import { isRequest, kafkaProxy, PRODUCE } from '../../support/kafka-proxy.ts';
import {
  connected,
  createTopic,
  events,
  kafkaConfig,
  kafkaContext,
  messages,
  plainClient,
  readAll,
  send,
  warnings,
  withAdmin,
} from '../../support/kafka.ts';
import { unique, useServers } from '../../support/servers.ts';
import { until } from '../../support/until.ts';

const servers = useServers('kafka');
const firstOfEach = (list) => [...new Map(list.map((event) => [event.event.id, event])).values()];
const plainSend = (config, records, options) =>
  connected(plainClient(config).producer(options), (producer) =>
    producer.send({ topic: config.topic, messages: records }),
  );

async function proxied(options) {
  const direct = await createTopic(kafkaConfig(servers.kafka, options));
  const proxy = await kafkaProxy(servers.kafka);
  return { direct, proxy, config: { ...direct, brokers: [proxy.brokers] } };
}

/** How many timers are set while nothing happens. */
async function idleTimers() {
  let timers = 0;
  const hook = createHook({ before: () => timers++ }).enable();
  await sleep(500);
  hook.disable();
  return timers;
}

test('kafkajs keeps waking while idle, and the channel does not', async () => {
  const config = await createTopic(kafkaConfig(servers.kafka));
  const channel = openKafkaChannel(kafkaContext(), config);
  await channel.put([batchOf('a', events(1))]);
  await channel.flush();
  const ours = await idleTimers();
  await channel.close();
  const theirs = await connected(plainClient(config).producer(), async (producer) => {
    await producer.send({ topic: config.topic, messages: [{ value: 'x' }] });
    return idleTimers();
  });
  expect(ours).toBeLessThan(10);
  expect(theirs).toBeGreaterThan(ours);
});

test('each key keeps to one partition and to its order, and the caller may reuse its bytes at once', async () => {
  const config = await createTopic(kafkaConfig(servers.kafka, { maxBatchSize: '4Ki' }), 3);
  const channel = openKafkaChannel(kafkaContext(), config);
  for (let first = 0; first < 200; first += 40) {
    const batches = [...'abcdef'].map((stream) => batchOf(stream, events(40, { stream }, first)));
    await channel.put(batches);
    for (const { lines } of batches) lines.fill(0);
  }
  await channel.close();

  const found = new Map();
  for await (const { partition, batch } of readEvents(kafkaContext(), config)) {
    expect(batch.lines.length).toBeLessThanOrEqual(4096);
    for (const event of jsonLines(batch.lines)) {
      const place = `${event.message[0]}${partition}`;
      found.set(place, [...(found.get(place) ?? []), event]);
    }
  }
  expect(found.size).toBe(6);
  for (const [[stream], list] of found) expect(list).toEqual(events(200, { stream }));
});

test('with Kafka down the channel waits, says why once, and then delivers everything', async () => {
  const { direct, proxy, config } = await proxied();
  const context = kafkaContext();
  proxy.refuse();
  const sending = send(config, { a: events(100) }, context);
  await until(async () => (await metric(context, 'millrace_retries_total')) > 5);
  expect([...context.health.problems.keys()]).toEqual(['kafka']);
  proxy.resume();
  await sending;
  expect(warnings(context)).toEqual([expect.stringContaining(`kafka is waiting: broker ${proxy.brokers}`)]);
  expect(context.health.problems.size).toBe(0);
  expect(await readAll(direct)).toEqual(events(100));
});

test('lost replies, cuts and a broker that falls silent repeat records, but drop and reorder none', async () => {
  const { direct, proxy, config } = await proxied({ maxBatchSize: '8Ki', requestTimeout: '2s' });
  const faults = [undefined, 'lose-reply', undefined, 'cut', 'lose-reply', undefined, 'swallow'];
  proxy.onRequest = (chunk) => (isRequest(chunk, PRODUCE) ? faults.shift() : undefined);
  await send(config, { a: events(200) });
  const found = await readAll(direct);
  expect(found.length).toBeGreaterThan(200);
  expect(firstOfEach(found)).toEqual(events(200));
});

test('when time runs out, a flush that waits for a silent broker throws at once', async () => {
  const { proxy, config } = await proxied({ requestTimeout: '30m' });
  const context = kafkaContext();
  proxy.onRequest = (chunk) => (isRequest(chunk, PRODUCE) ? (context.abort(), 'swallow') : undefined);
  await expect(send(config, { a: events(1) }, context)).rejects.toMatchObject({ name: 'AbortError' });
});

test("kafkajs's idempotent producer has a record acknowledged and dropped after a lost reply", async () => {
  const { direct, proxy, config } = await proxied();
  const producer = plainClient(config).producer({ idempotent: true, retry: { retries: 1, initialRetryTime: 10 } });
  await connected(producer, async () => {
    const sendOne = (value) => producer.send({ topic: config.topic, messages: [{ value }] });
    await sendOne('first');
    proxy.onRequest = (chunk) => (isRequest(chunk, PRODUCE, 'kafkajs') ? 'lose-reply' : undefined);
    await expect(sendOne('second')).rejects.toThrow();
    proxy.onRequest = undefined;
    await sendOne('third');
  });
  expect(messages(await readAll(direct))).toEqual(['first', 'second']);
});

test('kafkajs fails on a batch that is too large, and the channel halves it', async () => {
  const config = await createTopic(kafkaConfig(servers.kafka), 1, { 'max.message.bytes': 10_000 });
  const records = events(500).map((event) => ({ value: JSON.stringify(event) }));
  await expect(plainSend(config, records)).rejects.toMatchObject({ type: 'MESSAGE_TOO_LARGE' });
  await send(config, { a: events(500) });
  expect(await readAll(config)).toEqual(events(500));
});

test.each(['json', 'raw', 'flume'])(
  'an event that can never fit goes in slices and blocks nothing, as %s',
  async (format) => {
    const config = await createTopic(kafkaConfig(servers.kafka, { format }), 1, { 'max.message.bytes': 10_000 });
    const message = 'at "é" 😀\n'.repeat(6000);
    const [before, large, after] = [0, 100_000, 100_100].map(
      (position, sequence) =>
        events(1, { millrace: { position }, message: sequence === 1 ? message : 'small' }, sequence)[0],
    );
    await send(config, { a: [before, large, after] });
    const found = await readAll(config);
    const slices = found.slice(1, -1);
    expect([found[0], found.at(-1)]).toEqual([before, after]);
    expect(messages(slices).join('')).toBe(message);
    expect(firstOfEach(found)).toHaveLength(found.length);
    expect(found.slice(1).every(({ millrace }, index) => millrace.position > found[index].millrace.position)).toBe(
      true,
    );
    expect(slices.at(-1).millrace).toMatchObject({
      position: 100_000,
      slice: { to: message.length, of: message.length },
    });
  },
);

test('an event whose labels can never fit goes without them, marked as a gap', async () => {
  const config = await createTopic(kafkaConfig(servers.kafka), 1, { 'max.message.bytes': 10_000 });
  const context = kafkaContext();
  await send(config, { a: [...events(1, { labels: { note: 'x'.repeat(20_000) } }), ...events(1, {}, 1)] }, context);
  expect(await readAll(config)).toMatchObject([
    { message: 'a 0', millrace: { gap: { bytes: 20_021 } } },
    { message: 'a 1' },
  ]);
  expect(warnings(context)).toEqual([expect.stringContaining('only without 20021 bytes')]);
});

test("a broker refuses a record from the future, so an event's time is never the record's", async () => {
  const config = await createTopic(kafkaConfig(servers.kafka), 1, { 'message.timestamp.after.max.ms': 3_600_000 });
  const ahead = [{ value: 'x', timestamp: String(Date.now() + 7_200_000) }];
  await expect(plainSend(config, ahead)).rejects.toMatchObject({ type: 'INVALID_TIMESTAMP' });
  const future = events(1, { time: '2999-01-01T00:00:00.000000000Z' });
  await send(config, { a: future });
  expect(await readAll(config)).toEqual(future);
});

test('a machine whose clock is ahead still delivers', async () => {
  const config = await createTopic(kafkaConfig(servers.kafka), 1, { 'message.timestamp.after.max.ms': 3_600_000 });
  const context = kafkaContext();
  const { now } = Date;
  Date.now = () => now() + 7_200_000;
  await send(config, { a: events(3) }, context).finally(() => (Date.now = now));
  expect(await readAll(config)).toEqual(events(3));
  expect(warnings(context)).toEqual([expect.stringContaining('check the clocks')]);
});

test('a template sends each event to its topic, which is made as the settings say', async () => {
  const prefix = unique('logs');
  const createTopic = { partitions: 3, replicationFactor: 1, config: { 'retention.ms': '86400000' } };
  const config = kafkaConfig(servers.kafka, { topic: `${prefix}-%{team}.%Y`, createTopic });
  const mixed = ['red', 'b/ue', 'red'].flatMap((team, index) => events(1, { labels: { team } }, index));
  await send(config, { a: mixed });
  expect(messages(await readAll({ ...config, topic: `${prefix}-red.2026` }))).toEqual(['a 0', 'a 2']);
  expect(messages(await readAll({ ...config, topic: `${prefix}-b_ue.2026` }))).toEqual(['a 1']);
  expect(await checkKafka(kafkaContext(), config)).toMatch(/topic .* has 6 partitions$/);
  const resources = [{ type: 2, name: `${prefix}-red.2026`, configNames: ['retention.ms'] }];
  const described = await withAdmin(config, (admin) => admin.describeConfigs({ resources }));
  expect(described.resources[0].configEntries[0].configValue).toBe('86400000');
});

test("a topic that cannot be made is waited for, with the broker's reason", async () => {
  const config = kafkaConfig(servers.kafka, { createTopic: { partitions: 1, replicationFactor: 30 } });
  const context = kafkaContext();
  send(config, { a: events(1) }, context).catch(() => {});
  expect(await until(() => context.health.problems.get('kafka'))).toMatch(/cannot create topic .*replication factor/i);
});

test.each([
  ['compact,delete', [expect.stringContaining('is compacted')]],
  ['delete', []],
])('a check warns of compaction, or not, with cleanup.policy=%s', async (policy, expected) => {
  const context = kafkaContext();
  await checkKafka(context, await createTopic(kafkaConfig(servers.kafka), 1, { 'cleanup.policy': policy }));
  expect(warnings(context)).toEqual(expected);
});

test('a check makes no topic, passes over a dead broker in the list, and fails when none answers', async () => {
  const dead = await kafkaProxy(servers.kafka);
  dead.refuse();
  const config = kafkaConfig(`${dead.brokers},${servers.kafka}`);
  for (let times = 0; times < 4; times++)
    expect(await checkKafka(kafkaContext(), config)).toMatch(/does not exist yet$/);
  await expect(checkKafka(kafkaContext(), kafkaConfig(dead.brokers))).rejects.toThrow(`broker ${dead.brokers}`);
});
